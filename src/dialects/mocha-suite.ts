// Adds Mocha's describes, tests and hooks to the tree, and keeps the objects that stand for them.
import { MisuseError } from '../protocol/errors.ts';
import { addHook, addScope, addTest, openCollection } from '../tree/collect.ts';
import { currentAttempt, type Attempt } from '../tree/current.ts';
import { inherited, siteOf } from '../tree/nodes.ts';
import type {
  Callable,
  HookName,
  NodeOptions,
  ScopeNode,
  Site,
  TestNode,
  TreeNode,
  UserFunction,
} from '../tree/nodes.ts';
import { trialOf, type Trial } from '../tree/trial.ts';
import { Context } from './mocha-context.ts';
import { Hook, Member, Test, type Runnable } from './mocha-runnables.ts';

const HOOK_TITLES: Record<HookName, string> = {
  beforeAll: '"before all" hook',
  afterAll: '"after all" hook',
  beforeEach: '"before each" hook',
  afterEach: '"after each" hook',
};

const members = new WeakMap<TreeNode, Member>();
let entered: Runnable | undefined;
let rootContext = new Context();

/** It lasts as long as the root hooks of the set-up files, which keep their values on it. */
export function renewRootContext(): void {
  rootContext = new Context();
}

/** Defines things in a scope that need not be the open one. */
function within<T>(scope: ScopeNode, define: () => T): T {
  const open = openCollection('A method of a suite');
  const outer = open.scope;
  if (scope.kind === 'describe') open.scope = scope;
  try {
    return define();
  } finally {
    open.scope = outer;
  }
}

export class Suite extends Member {
  root: boolean;
  tests: Test[] = [];
  suites: Suite[] = [];
  readonly #scope: ScopeNode;

  constructor(scope: ScopeNode, parent?: Suite) {
    const file = parent && openCollection('describe()').path;
    super(scope, parent, parent ? Object.create(parent.ctx) : rootContext, file);
    this.#scope = scope;
    this.root = !parent;
    parent?.suites.push(this);
  }

  #hook(name: HookName, args: unknown[], site: Site): this {
    within(this.#scope, () => defineHook(name, args, site));
    return this;
  }

  beforeAll(...args: unknown[]): this {
    return this.#hook('beforeAll', args, siteOf(this.beforeAll));
  }

  afterAll(...args: unknown[]): this {
    return this.#hook('afterAll', args, siteOf(this.afterAll));
  }

  beforeEach(...args: unknown[]): this {
    return this.#hook('beforeEach', args, siteOf(this.beforeEach));
  }

  afterEach(...args: unknown[]): this {
    return this.#hook('afterEach', args, siteOf(this.afterEach));
  }

  addTest({ title, fn }: { title: unknown; fn?: unknown }): this {
    if (currentAttempt()) throw new MisuseError('addTest() cannot be called once tests are running.');
    within(this.#scope, () => defineTest(title, fn, {}, siteOf(this.addTest)));
    return this;
  }

  bail(bail?: boolean): boolean | this {
    if (bail === undefined) return Boolean(inherited(this.#scope, 'bail'));
    this.#scope.options.bail = bail;
    return this;
  }

  eachTest(visit: (test: Test) => void): this {
    for (const test of this.tests) visit(test);
    for (const suite of this.suites) suite.eachTest(visit);
    return this;
  }

  total(): number {
    return this.suites.reduce((sum, suite) => sum + suite.total(), this.tests.length);
  }
}

/** Mocha has no object for a file: what stands outside any describe belongs to the one root. */
function suiteOf(scope: ScopeNode): Suite {
  if (scope.parent && scope.kind !== 'describe') return suiteOf(scope.parent);
  if (!members.has(scope)) members.set(scope, new Suite(scope, scope.parent ? suiteOf(scope.parent) : undefined));
  return members.get(scope) as Suite;
}

/** Points the context at what is about to be called, and gives it. */
function enter(runnable: Runnable): object {
  if (entered instanceof Test) entered.stopClock();
  if (entered instanceof Hook) delete entered.ctx.currentTest;
  entered = runnable;
  return Object.assign(runnable.ctx, { _runnable: runnable, test: runnable });
}

export function defineSuite(title: unknown, fn: unknown, options: NodeOptions, site: Site): Suite {
  if (typeof fn !== 'function' && !options.skip) {
    throw new MisuseError(`The suite "${String(title)}" needs a function. Give it one, or mark it with .skip.`);
  }
  const body = (scope: ScopeNode): unknown => typeof fn === 'function' && Reflect.apply(fn, suiteOf(scope), []);
  return suiteOf(addScope('describe', { title: String(title), options: { ...options }, site }, body));
}

/** Mocha puts a test that is defined inside another at the root, whose own tests are over by then. */
function isTooLate(node: TestNode): boolean {
  const trial = trialOf(currentAttempt());
  if (!trial || node.parent.kind !== 'file' || (trial.node.kind !== 'test' && trial.node.titlePath.length === 0))
    return false;
  node.parent.children.pop();
  const message = `it("${node.title}") is called inside a ${trial.attempt.kind}, so it never runs. Move it into a describe.`;
  if (trial.host.rules.lateError === 'fail') throw new MisuseError(message);
  trial.attempt.warn(message);
  return true;
}

export function defineTest(title: unknown, fn: unknown, options: NodeOptions, site: Site): Test {
  if (fn && typeof fn !== 'function' && !options.skip && !inherited(openCollection('it()').scope, 'skip')) {
    throw new MisuseError(`The test "${String(title)}" takes a function after its title, not a ${typeof fn}.`);
  }
  const receiver = (attempt: Attempt): object => {
    const context = enter(test);
    test.follow(trialOf(attempt) as Trial);
    return context;
  };
  const body = typeof fn === 'function' ? { fn: fn as UserFunction, site, receiver } : null;
  const node = addTest(String(title), body ? { ...options } : { ...options, skip: true }, body, site);
  const suite = suiteOf(node.parent);
  const test: Test = new Test(node, suite, suite.ctx, openCollection('it()').path);
  test.fn = body?.fn;
  members.set(node, test);
  if (!isTooLate(node)) suite.tests.push(test);
  return test;
}

/** The arguments are a function, after a description if there is one. */
export function defineHook(name: HookName, args: unknown[], site: Site): Hook {
  const { scope } = openCollection('A hook');
  const suite = suiteOf(scope);
  // Mocha takes a hook with no function, and does nothing for it.
  const fn = (args.find((argument) => typeof argument === 'function') ?? ((): void => {})) as UserFunction;
  const description = typeof args[0] === 'string' ? args[0] : fn.name;
  const title = description ? `${HOOK_TITLES[name]}: ${description}` : HOOK_TITLES[name];
  const receiver = (attempt: Attempt): object => {
    const trial = trialOf(attempt) as Trial;
    const running = trial.node.kind === 'test' ? (members.get(trial.node) as Test | undefined) : undefined;
    const currentTest = running ?? suite.tests.at(name === 'beforeAll' ? 0 : -1);
    const context = Object.assign(enter(hook), { currentTest });
    running?.follow(trial);
    hook.follow(trial);
    hook.title = currentTest ? `${title} for "${currentTest.title}"` : `${title} in "${suite.title || '{root}'}"`;
    return context;
  };
  const callable: Callable = { fn, site, receiver };
  const hook: Hook = new Hook(scope, suite, callable);
  addHook(name, callable);
  return hook;
}
