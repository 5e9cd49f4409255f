// Turns a collected tree into the one that runs: `.only`, what is left out, and the order.
import type { Rules } from '../protocol/dialects.ts';
import { shuffled } from '../protocol/shuffle.ts';
import { flowOf, inherited, nodesIn, testsIn, type ScopeNode, type TestNode, type TreeNode } from './nodes.ts';
import { withEarlierOfFlows } from './select.ts';

/** Marks as skipped all that `.only` leaves out, and gives the nodes that have it. */
export function applyOnly(scope: ScopeNode): TreeNode[] {
  const marked = nodesIn(scope).filter((node) => node.options.only);
  if (marked.length === 0) return marked;
  // An `.only` inside another narrows it.
  const innermost = marked.filter((node) => !nodesIn(node).some((inner) => inner !== node && inner.options.only));
  const focused = new Set(innermost.flatMap(testsIn));
  const all = testsIn(scope);
  const kept = withEarlierOfFlows(all, (test) => focused.has(test));
  for (const test of all) {
    if (!kept.has(test) && !inherited(test, 'skip')) test.options.skip = 'another test has .only';
  }
  return marked;
}

export interface Arrangement {
  keep: ReadonlySet<TestNode>;
  /** Ids that run before the others. */
  first: ReadonlySet<string>;
  seed: number | null;
  childOrder: Rules['childOrder'];
}

/** Drops the tests that do not run and orders the rest. Says whether the scope holds one that goes first. */
export function arrange(scope: ScopeNode, arrangement: Arrangement): boolean {
  const { keep, first, seed, childOrder } = arrangement;
  let children = scope.children;
  const isFixed = scope.options.flow || flowOf(scope);
  const shuffles = inherited(scope, 'shuffle') ?? seed !== null;
  // Shuffled before anything is dropped, so that a seed gives the same order to any choice of tests.
  if (!isFixed && shuffles) children = shuffled(children, `${seed ?? Math.random()} ${scope.id}`);
  else if (!isFixed && childOrder === 'tests-first') children = ahead(children, (node) => node.kind === 'test');
  const urgent = new Set<TreeNode>();
  children = children.filter((node) => {
    if (node.kind === 'test' ? first.has(node.id) : arrange(node, arrangement)) urgent.add(node);
    return node.kind === 'test' ? keep.has(node) : node.children.length > 0 || node.broken;
  });
  scope.children = isFixed || urgent.size === 0 ? children : ahead(children, (node) => urgent.has(node));
  return urgent.size > 0;
}

function ahead(nodes: TreeNode[], goesFirst: (node: TreeNode) => boolean): TreeNode[] {
  return [...nodes.filter(goesFirst), ...nodes.filter((node) => !goesFirst(node))];
}
