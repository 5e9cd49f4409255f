// Mocha's `this`: the context that a describe's tests share, and the objects that stand for tests and describes.
import { resolve } from 'node:path';
import { MisuseError } from '../protocol/errors.ts';
import { ID_SEPARATOR } from '../protocol/ids.ts';
import { runningTrial, skipTrial } from '../tree/context.ts';
import { currentAttempt } from '../tree/current.ts';
import { inherited, type ScopeNode, type TreeNode } from '../tree/nodes.ts';
import { trialOf, type Trial } from '../tree/trial.ts';

const ROOT = process.cwd();
const DEFAULT_TIMEOUT = 2000;
const DEFAULT_SLOW = 75;
const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

export function millisecondsOf(limit: number | string): number {
  if (typeof limit === 'number') return Number.isFinite(limit) ? Math.max(0, limit) : 0;
  const match = /^([\d.]+) *(ms|s|m|h)?/.exec(limit);
  if (!match) throw new MisuseError(`"${limit}" is not a time. Give milliseconds, or a text such as "2s".`);
  return Number(match[1]) * (UNITS[match[2] ?? 'ms'] as number);
}

function trialFor(node: TreeNode): Trial | undefined {
  const trial = trialOf(currentAttempt());
  return trial?.node === node ? trial : undefined;
}

class Runnable {
  readonly #node: TreeNode;

  constructor(node: TreeNode) {
    this.#node = node;
  }

  get title(): string {
    return this.#node.title;
  }

  get type(): string {
    return this.#node.kind === 'test' ? 'test' : 'suite';
  }

  get root(): boolean {
    return this.#node.kind === 'file' || this.#node.kind === 'root';
  }

  get file(): string {
    return resolve(ROOT, this.#node.id.split(ID_SEPARATOR)[0] as string);
  }

  get parent(): Runnable | undefined {
    return this.root ? undefined : runnableOf(this.#node.parent as ScopeNode);
  }

  get ctx(): object {
    return contextFor(this.#node.kind === 'test' ? this.#node.parent : this.#node);
  }

  get tests(): Runnable[] {
    return this.#children().filter(({ type }) => type === 'test');
  }

  get suites(): Runnable[] {
    return this.#children().filter(({ type }) => type === 'suite');
  }

  get pending(): boolean {
    return Boolean(inherited(this.#node, 'skip'));
  }

  set pending(pending: boolean) {
    this.#node.options.skip = pending || undefined;
  }

  get state(): string | undefined {
    const trial = trialFor(this.#node);
    if (trial?.phase !== 'teardown') return undefined;
    return trial.failures.length > 0 ? 'failed' : trial.cutShort ? 'pending' : 'passed';
  }

  get err(): object | undefined {
    return trialFor(this.#node)?.failures[0];
  }

  #children(): Runnable[] {
    return this.#node.kind === 'test' ? [] : this.#node.children.map(runnableOf);
  }

  titlePath(): string[] {
    return [...this.#node.titlePath];
  }

  fullTitle(): string {
    return this.#node.titlePath.join(' ');
  }

  isPending(): boolean {
    return this.pending;
  }

  isFailed(): boolean {
    return this.state === 'failed';
  }

  isPassed(): boolean {
    return this.state === 'passed';
  }

  currentRetry(): number {
    return trialFor(this.#node)?.number ?? 0;
  }

  timeout(limit?: number | string): number | this {
    const trial = trialFor(this.#node);
    if (limit === undefined) return inherited(this.#node, 'timeout') ?? trial?.timeout ?? DEFAULT_TIMEOUT;
    this.#node.options.timeout = millisecondsOf(limit);
    if (trial?.phase === 'call') trial.timeout = millisecondsOf(limit);
    return this;
  }

  retries(count?: number): number | this {
    if (count === undefined) return inherited(this.#node, 'retry') ?? -1;
    this.#node.options.retry = count;
    return this;
  }

  /** Only Mocha's own reporters use it. */
  slow(limit?: number): number | this {
    return limit === undefined ? DEFAULT_SLOW : this;
  }

  skip(): never {
    return skipTrial(runningTrial('skip()'));
  }
}

const runnables = new WeakMap<TreeNode, Runnable>();

export function runnableOf(node: TreeNode): Runnable {
  if (!runnables.has(node)) runnables.set(node, new Runnable(node));
  return runnables.get(node) as Runnable;
}

function running(): Runnable | undefined {
  const trial = trialOf(currentAttempt());
  return trial && runnableOf(trial.node);
}

class Context {
  get test(): Runnable | undefined {
    return running();
  }

  set test(value: unknown) {
    Object.defineProperty(this, 'test', { value, writable: true, enumerable: true, configurable: true });
  }

  get currentTest(): Runnable | undefined {
    const runnable = running();
    return runnable?.type === 'test' ? runnable : runnable?.tests[0];
  }

  runnable(): Runnable | undefined {
    return running();
  }

  timeout(limit?: number | string): number | this {
    const trial = runningTrial('this.timeout()');
    if (limit === undefined) return trial.timeout;
    trial.timeout = millisecondsOf(limit);
    return this;
  }

  retries(count?: number): number | this {
    const result = running()?.retries(count);
    return typeof result === 'number' ? result : this;
  }

  slow(limit?: number): number | this {
    return limit === undefined ? DEFAULT_SLOW : this;
  }

  skip(): never {
    return skipTrial(runningTrial('this.skip()'));
  }
}

const contexts = new WeakMap<ScopeNode, object>();

/** Each describe's context inherits from the one around it. */
export function contextFor(scope: ScopeNode): object {
  if (!contexts.has(scope)) {
    const outer = scope.parent ? contextFor(scope.parent) : new Context();
    contexts.set(scope, scope.kind === 'describe' ? Object.create(outer) : outer);
  }
  return contexts.get(scope) as object;
}
