import { mendBuiltIns } from '../host/built-ins.ts';
import type { Rules } from '../protocol/dialects.ts';
import { MisuseError } from '../protocol/errors.ts';
import { makeId } from '../protocol/ids.ts';
import { currentAttempt } from './current.ts';
import { createScope, nodesIn, testsIn } from './nodes.ts';
import type { Callable, AnyHookName, NodeOptions, ScopeNode, Site, TestNode } from './nodes.ts';

export const MAX_DESCRIBE_DEPTH = 1000;

export interface FileDefaults {
  timeout?: number;
  hookTimeout?: number;
  retry?: number;
}

interface Collection {
  rules: Rules;
  /** The test file that is being loaded. */
  path?: string;
  /** Where definitions go now. */
  scope: ScopeNode;
  /** Where hooks written outside any describe go. */
  topHooks: ScopeNode;
  /** Bodies still to run, or to wait for. */
  deferred: { scope: ScopeNode; body: () => unknown }[];
  warnings: string[];
  /** Called now and then while a great many tests are defined, which is not a hang. */
  onProgress(): void;
  count: number;
}

let collection: Collection | null = null;
let defaults: FileDefaults = {};

/** `jest.setTimeout`, `vi.setConfig` and their kin: they hold until the file ends. */
export function setFileDefaults(given: FileDefaults): void {
  defaults = { ...defaults, ...given };
}

export function fileDefaults(): FileDefaults {
  return defaults;
}

export function resetFileDefaults(): void {
  defaults = {};
}

/** After the user's code has run, while a file is collected. */
export function mendCollection(): void {
  const warning = mendBuiltIns();
  if (warning) collection?.warnings.push(warning);
}

export function openCollection(what: string): Collection {
  mendCollection();
  if (collection) return collection;
  const attempt = currentAttempt();
  if (!attempt) {
    throw new MisuseError(
      `${what} was called after the file had been collected. ` +
        'Call it while the file loads; to wait for data, use top-level await or it.each(async () => rows).',
    );
  }
  const advice = /^(before|after)/.test(what)
    ? 'Move it into the describe; to clean up after one test, use onFinished from its argument.'
    : 'Move it into a describe; to name the parts of one test, use step().';
  throw new MisuseError(`${what} cannot be called inside a ${attempt.kind}. ${advice}`);
}

export function addTest(title: string, options: NodeOptions, body: Callable | null, site: Site): TestNode {
  const open = openCollection('it()');
  if (++open.count % 5000 === 0) open.onProgress();
  const parent = open.scope;
  const titlePath = [...parent.titlePath, title];
  const { fileIndex } = parent;
  const test: TestNode = { kind: 'test', parent, title, titlePath, id: '', fileIndex, index: -1, options, site, body };
  parent.children.push(test);
  return test;
}

export function addHook(name: AnyHookName, hook: Callable, place: 'first' | 'last' = 'last'): void {
  const { scope, topHooks } = openCollection(`${name}()`);
  (scope.kind === 'file' ? topHooks : scope).hooks[name][place === 'first' ? 'unshift' : 'push'](hook);
}

export function addScope(
  kind: 'describe' | 'rows',
  details: Pick<ScopeNode, 'title' | 'options' | 'site'>,
  body: (scope: ScopeNode) => unknown,
): ScopeNode {
  const open = openCollection('describe()');
  const parent = open.scope;
  if (parent.titlePath.length >= MAX_DESCRIBE_DEPTH) {
    throw new MisuseError(
      `describe() is nested more than ${MAX_DESCRIBE_DEPTH} deep. Does it call itself without end?`,
    );
  }
  const scope = createScope(kind, parent, details);
  if (kind === 'rows' || open.rules.describeBodies === 'deferred') {
    open.deferred.push({ scope, body: () => body(scope) });
    return scope;
  }
  open.scope = scope;
  try {
    const result = body(scope);
    if (result instanceof Promise) {
      const settled = result.catch((thrown: unknown) => (scope.broken = { thrown }));
      open.deferred.push({ scope, body: () => settled });
    }
  } finally {
    // What the body throws goes on to its caller, and so fails the file.
    open.scope = parent;
  }
  return scope;
}

/** Runs the waiting bodies depth first, so that they run in source order. */
async function runDeferred(open: Collection): Promise<void> {
  for (const { scope, body } of open.deferred.splice(0)) {
    open.scope = scope;
    try {
      await body();
    } catch (thrown) {
      scope.broken = { thrown };
    }
    mendCollection();
    if (open.deferred.length > 0) await runDeferred(open);
  }
}

/** Gathers into `scope` all that `load` defines. It rejects when `load` does. Resolves to the warnings. */
export async function collect(
  given: Pick<Collection, 'scope' | 'topHooks' | 'rules' | 'path' | 'onProgress'>,
  load: () => Promise<void>,
): Promise<string[]> {
  const open: Collection = { ...given, deferred: [], warnings: [], count: 0 };
  collection = open;
  await load();
  await runDeferred(open);
  return open.warnings;
}

/** Ends a collection, whether it finished, failed or was given up. */
export function closeCollection(): void {
  collection = null;
}

/** Gives every node of a file its id. Tests with the same titles are told apart by `#2`, `#3` and so on. */
export function nameNodes(scope: ScopeNode, file: string): void {
  const natural = new Set<string>();
  for (const node of nodesIn(scope)) {
    node.id = makeId(file, node.titlePath);
    if (node.kind === 'test') natural.add(node.id);
  }
  const uses = new Map<string, number>();
  testsIn(scope).forEach((test, index) => {
    test.index = index;
    const base = test.id;
    let use = (uses.get(base) ?? 0) + 1;
    if (use > 1) {
      while (natural.has(`${base}#${use}`)) use++;
      test.id = `${base}#${use}`;
    }
    uses.set(base, use);
  });
}
