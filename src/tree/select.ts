// Which of a file's tests a selection takes.
import { isWithin } from '../protocol/ids.ts';
import type { Expression, Group, Pattern, Selection, Target } from '../protocol/selection.ts';
import { flowOf, nodesIn, tagsOf, testsIn, type ScopeNode, type TestNode, type TreeNode } from './nodes.ts';

type Filter = (test: TestNode) => boolean;

/** The first and last line of the statement that defines a node, where that is known. */
export type LinesOf = (node: TreeNode) => [number, number] | undefined;

function holds(expression: Expression, matches: (word: string) => boolean): boolean {
  switch (expression.op) {
    case 'word':
      return matches(expression.word);
    case 'not':
      return !holds(expression.operand, matches);
    case 'and':
      return expression.operands.every((operand) => holds(operand, matches));
    case 'or':
      return expression.operands.some((operand) => holds(operand, matches));
  }
}

function matcher({ source, flags }: Pattern): (text: string) => boolean {
  const pattern = new RegExp(source, flags);
  return (text) => text.search(pattern) >= 0;
}

function testsAtLine(file: ScopeNode, line: number, linesOf: LinesOf): TestNode[] {
  const around = nodesIn(file).flatMap((node) => {
    const lines = node === file ? undefined : linesOf(node);
    return lines && lines[0] <= line && line <= lines[1] ? [{ node, length: lines[1] - lines[0] }] : [];
  });
  const shortest = around.reduce((least, { length }) => Math.min(least, length), Infinity);
  return around.filter(({ length }) => length === shortest).flatMap(({ node }) => testsIn(node));
}

export interface Chosen {
  tests: Set<TestNode>;
  /** Of the targets that matched nothing. */
  complaints: string[];
}

export function select(file: ScopeNode, selection: Selection, linesOf: LinesOf): Chosen {
  const all = testsIn(file);
  const complaints: string[] = [];
  const testsOf = (target: Target): TestNode[] => {
    if ('line' in target) return testsAtLine(file, target.line, linesOf);
    const wanted = target.id.normalize();
    const inside = all.filter(({ id }) => isWithin(id.normalize(), wanted));
    const exact = inside.find(({ id }) => id === target.id) ?? inside.find(({ id }) => id.normalize() === wanted);
    return exact ? [exact] : inside;
  };
  const anyOf = (targets: Target[]): Filter => {
    const tests = new Set<TestNode>();
    for (const target of targets) {
      const found = testsOf(target);
      if (found.length === 0 && target.complaint) complaints.push(target.complaint);
      for (const test of found) tests.add(test);
    }
    return (test) => tests.has(test);
  };
  const inGroup = ({ include, exclude, pattern }: Group): Filter => {
    const [included, excluded, matches] = [include && anyOf(include), anyOf(exclude), pattern && matcher(pattern)];
    return (test) => (included?.(test) ?? true) && !excluded(test) && (matches?.(test.id) ?? true);
  };

  const { targets, groups, keyword, tags, namePattern, fullName, onlyIds, exceptIds } = selection;
  const filters: Filter[] = [];
  if (targets) filters.push(anyOf(targets));
  if (groups) {
    const each = groups.map(inGroup);
    filters.push((test) => each.some((takes) => takes(test)));
  }
  if (keyword) {
    filters.push((test) => {
      const names = [test.id, test.titlePath.join(' '), ...tagsOf(test)].map((name) => name.toLowerCase());
      return holds(keyword, (word) => names.some((name) => name.includes(word.toLowerCase())));
    });
  }
  if (tags) filters.push((test) => holds(tags, (word) => tagsOf(test).includes(word)));
  if (namePattern) {
    const matches = matcher(namePattern);
    filters.push((test) => matches(test.title));
  }
  if (fullName) {
    const matches = matcher(fullName);
    filters.push((test) => matches(test.titlePath.join(' ')) !== Boolean(fullName.invert));
  }
  const wanted = new Set(onlyIds);
  // Where none of them is left they may have been renamed, so the whole file runs.
  if (all.some(({ id }) => wanted.has(id))) filters.push((test) => wanted.has(test.id));
  if (exceptIds) {
    const ids = new Set(exceptIds);
    filters.push((test) => !ids.has(test.id));
  }
  return { tests: withEarlierOfFlows(all, (test) => filters.every((takes) => takes(test))), complaints };
}

/** The tests that the filter takes, and those before them in a flow. */
export function withEarlierOfFlows(tests: TestNode[], takes: Filter): Set<TestNode> {
  const taken = new Set<TestNode>();
  const flows = new Set<ScopeNode | undefined>();
  for (const test of tests.toReversed()) {
    const flow = flowOf(test);
    if (takes(test)) flows.add(flow);
    else if (!flow || !flows.has(flow)) continue;
    taken.add(test);
  }
  return taken;
}
