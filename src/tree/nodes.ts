import type { Attempt } from './current.ts';
import type { FileDefaults } from './collect.ts';
import type { Trial } from './trial.ts';
import type { FixtureSet } from './fixture-definitions.ts';

/** Where something was defined. The stack is only formatted when somebody reads it. */
export interface Site {
  stack?: string;
}

export type UserFunction = (...args: never[]) => unknown;

/** A test's body or a hook, with what is needed to call it. */
export interface Callable {
  fn: UserFunction;
  site: Site;
  timeout?: number;
  /** A row of `each` is spread; a row of `for` comes whole, before the test's argument. */
  row?: { form: 'spread' | 'whole'; values: unknown[] };
  /** Gives `this`, just before each call. */
  receiver?: (attempt: Attempt) => unknown;
  /** The fixtures of the `it` that defined it. */
  fixtures?: FixtureSet;
  /** The file's timeouts as they were at its definition, where later changes do not reach it. */
  defaults?: FileDefaults;
  /** Its arguments, in place of the test's argument. */
  args?(trial: Trial): unknown[];
}

export type HookName = 'beforeAll' | 'afterAll' | 'beforeEach' | 'afterEach';
export type AnyHookName = HookName | 'aroundAll' | 'aroundEach';

export interface NodeOptions {
  timeout?: number;
  retry?: number;
  retryDelay?: number;
  retryIf?(failure: { message: string }): unknown;
  meta?: object;
  /** Further runs that must all pass. */
  repeats?: number;
  tags?: string[];
  skip?: boolean | string;
  todo?: boolean;
  only?: boolean;
  xfail?: boolean | string;
  concurrent?: boolean;
  shuffle?: boolean;
  flow?: boolean;
  /** A failed test skips the rest of this describe. */
  bail?: boolean;
  /** One object for all the nodes that count against the same limit. */
  limit?: { max: number };
}

interface NodeBase {
  title: string;
  titlePath: string[];
  /** Given once the file is collected. */
  id: string;
  /** Position of its file in the batch; -1 for the root. */
  fileIndex: number;
  options: NodeOptions;
  site: Site;
}

export interface TestNode extends NodeBase {
  kind: 'test';
  parent: ScopeNode;
  body: Callable | null;
  /** Position among its file's tests. */
  index: number;
}

export interface ScopeNode extends NodeBase {
  /** `rows` holds the tests of an `each` whose rows are loaded, and adds nothing to their titles. */
  kind: 'root' | 'file' | 'describe' | 'rows';
  parent: ScopeNode | null;
  children: TreeNode[];
  hooks: Record<AnyHookName, Callable[]>;
  shared: Record<string, unknown>;
  /** Fixtures replaced for the tests inside. */
  overrides?: FixtureSet;
  /** What its body threw. */
  broken?: { thrown: unknown };
}

export type TreeNode = TestNode | ScopeNode;

export function createScope(
  kind: ScopeNode['kind'],
  parent: ScopeNode | null,
  { title = '', options = {}, site = {} }: Partial<Pick<ScopeNode, 'title' | 'options' | 'site'>> = {},
): ScopeNode {
  const outer = parent?.titlePath ?? [];
  const scope: ScopeNode = {
    kind,
    parent,
    title,
    titlePath: kind === 'describe' ? [...outer, title] : outer,
    id: '',
    fileIndex: parent?.fileIndex ?? -1,
    options,
    site,
    children: [],
    hooks: { beforeAll: [], afterAll: [], beforeEach: [], afterEach: [], aroundAll: [], aroundEach: [] },
    shared: !parent ? {} : kind === 'rows' ? parent.shared : Object.create(parent.shared),
  };
  parent?.children.push(scope);
  return scope;
}

/** The option as the node or its nearest describe sets it. */
export function inherited<K extends keyof NodeOptions>(node: TreeNode, key: K): NodeOptions[K] {
  for (let at: TreeNode | null = node; at; at = at.parent) if (at.options[key] !== undefined) return at.options[key];
  return undefined;
}

/** Outermost first. */
export function scopesOf(node: TreeNode): ScopeNode[] {
  const scopes: ScopeNode[] = [];
  for (let at = node.parent; at; at = at.parent) scopes.push(at);
  return scopes.toReversed();
}

/** The node and all inside it, in source order. */
export function nodesIn(node: TreeNode, found: TreeNode[] = []): TreeNode[] {
  found.push(node);
  if (node.kind !== 'test') for (const child of node.children) nodesIn(child, found);
  return found;
}

export function testsIn(node: TreeNode): TestNode[] {
  return nodesIn(node).filter((found) => found.kind === 'test');
}

export function tagsOf(test: TestNode): string[] {
  const tags: string[] = [];
  for (let at: TreeNode | null = test; at; at = at.parent) if (at.options.tags) tags.unshift(...at.options.tags);
  return tags.length > 1 ? [...new Set(tags)] : tags;
}

/** The outermost flow that holds the node. */
export function flowOf(node: TreeNode): ScopeNode | undefined {
  let flow: ScopeNode | undefined;
  for (let at = node.parent; at; at = at.parent) if (at.options.flow) flow = at;
  return flow;
}

const SITE_FRAMES = 4;
const NativeError = Error;
const { captureStackTrace } = Error;

/** The place from which `callee` was called. */
export function siteOf(callee: UserFunction): Site {
  const site: Site = {};
  const limit = NativeError.stackTraceLimit;
  Reflect.set(NativeError, 'stackTraceLimit', SITE_FRAMES);
  captureStackTrace(site, callee);
  Reflect.set(NativeError, 'stackTraceLimit', limit);
  return site;
}
