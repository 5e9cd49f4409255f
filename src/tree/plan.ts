// Turns a collected tree into the one that runs: `.only`, what is left out, and the order.
import type { Rules } from '../protocol/dialects.ts';
import { shuffled } from '../protocol/shuffle.ts';
import { flowOf, inherited, nodesIn, testsIn, type ScopeNode, type TestNode, type TreeNode } from './nodes.ts';
import { withEarlierOfFlows } from './select.ts';

function hasOnly(node: TreeNode): boolean {
  return Boolean(node.options.only);
}

function focusedBy(marked: TreeNode[], innerOnly: Rules['innerOnly']): TestNode[] {
  if (innerOnly === 'narrows-all') {
    return marked.filter((node) => !nodesIn(node).some((inner) => inner !== node && hasOnly(inner))).flatMap(testsIn);
  }
  const isOutshone = (test: TestNode): boolean =>
    !hasOnly(test) && test.parent.children.some((other) => other.kind === 'test' && hasOnly(other));
  return marked.flatMap(testsIn).filter((test) => !isOutshone(test));
}

/** Marks as skipped all that `.only` leaves out, and gives the nodes that have it. */
export function applyOnly(scope: ScopeNode, innerOnly: Rules['innerOnly']): TreeNode[] {
  const counts = (node: TreeNode): boolean => innerOnly === 'narrows-all' || !inherited(node, 'skip');
  const marked = nodesIn(scope).filter((node) => hasOnly(node) && counts(node));
  if (marked.length === 0) return marked;
  const focused = new Set(focusedBy(marked, innerOnly));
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
  else if (!isFixed && childOrder === 'concurrent-together') children = concurrentTogether(children);
  const urgent = new Set<TreeNode>();
  children = children.filter((node) => {
    if (node.kind === 'test' ? first.has(node.id) : arrange(node, arrangement)) urgent.add(node);
    return node.kind === 'test' ? keep.has(node) : node.children.length > 0 || node.broken;
  });
  scope.children = isFixed || urgent.size === 0 ? children : ahead(children, (node) => urgent.has(node));
  return urgent.size > 0;
}

/** The concurrent tests all go where the first of them stands. */
function concurrentTogether(nodes: TreeNode[]): TreeNode[] {
  const isConcurrent = (node: TreeNode): boolean => node.kind === 'test' && node.options.concurrent === true;
  const first = nodes.findIndex(isConcurrent);
  return first < 0 ? nodes : [...nodes.slice(0, first), ...ahead(nodes.slice(first), isConcurrent)];
}

function ahead(nodes: TreeNode[], goesFirst: (node: TreeNode) => boolean): TreeNode[] {
  return [...nodes.filter(goesFirst), ...nodes.filter((node) => !goesFirst(node))];
}
