// The objects that stand for describes, tests and hooks: `this` in a describe, `this.test`, and what `it` returns.
import { now } from '../host/originals.ts';
import { MisuseError } from '../protocol/errors.ts';
import { runningTrial, skipTrial } from '../tree/context.ts';
import { inherited, type Callable, type ScopeNode, type TreeNode, type UserFunction } from '../tree/nodes.ts';
import type { Trial } from '../tree/trial.ts';

const DEFAULT_SLOW = 75;
const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** What the run's settings say, for a describe that has not said otherwise. */
export const configured = { timeout: 0 };

export function millisecondsOf(limit: unknown): number {
  if (typeof limit !== 'string') return Number.isFinite(Number(limit)) ? Math.max(0, Number(limit)) : 0;
  const match = /^([\d.]+) *(ms|mil|s|m|h|d)?/.exec(limit);
  if (!match) throw new MisuseError(`"${limit}" is not a time. Give milliseconds, or a text such as "2s".`);
  return Number(match[1]) * (UNITS[match[2] ?? 'ms'] ?? 1);
}

/** Members are plain data, because suites keep values of their own on these objects, under any name. */
export class Member {
  title: string;
  parent: Member | undefined;
  ctx: Record<string, unknown>;
  file: string | undefined;
  readonly #node: TreeNode;
  #slow: number | undefined;

  constructor(node: TreeNode, parent: Member | undefined, ctx: object, file: string | undefined) {
    this.#node = node;
    this.title = node.title;
    this.parent = parent;
    this.ctx = ctx as Member['ctx'];
    this.file = file;
  }

  get pending(): boolean {
    return Boolean(inherited(this.#node, 'skip'));
  }

  set pending(pending: boolean) {
    this.#node.options.skip = pending || undefined;
  }

  isPending(): boolean {
    return this.pending;
  }

  titlePath(): string[] {
    return this.parent ? [...this.parent.titlePath(), this.title] : [];
  }

  fullTitle(): string {
    return this.titlePath().join(' ');
  }

  timeout(limit?: unknown): number | this {
    if (limit === undefined) return inherited(this.#node, 'timeout') ?? configured.timeout;
    this.#node.options.timeout = millisecondsOf(limit);
    return this;
  }

  /** Mocha 7 and before. */
  enableTimeouts(enabled = true): this {
    if (!enabled) this.timeout(0);
    return this;
  }

  retries(count?: unknown): number | this {
    if (count === undefined) return inherited(this.#node, 'retry') ?? -1;
    this.#node.options.retry = Number(count) || 0;
    return this;
  }

  /** Kept for whoever asks: only Mocha's own reporters act on it. */
  slow(limit?: unknown): number | this {
    if (limit === undefined) return this.#slow ?? (this.parent?.slow() as number | undefined) ?? DEFAULT_SLOW;
    this.#slow = millisecondsOf(limit);
    return this;
  }
}

/** A test or a hook. */
export class Runnable extends Member {
  fn: UserFunction | undefined;

  get body(): string {
    return String(this.fn ?? '');
  }

  skip(): never {
    return skipTrial(runningTrial('skip()'));
  }
}

export class Test extends Runnable {
  type = 'test';
  duration: number | undefined;
  #trial: Trial | undefined;
  #started: number | undefined;

  /** Told whenever its body or one of its hooks is about to be called. */
  follow(trial: Trial): void {
    this.#trial = trial;
    if (trial.phase === 'call') this.#started = now();
  }

  stopClock(): void {
    if (this.#started !== undefined) this.duration = Math.round(now() - this.#started);
    this.#started = undefined;
  }

  get state(): string | undefined {
    const trial = this.#trial;
    if (trial?.phase !== 'teardown') return undefined;
    return trial.failures.length > 0 ? 'failed' : trial.cutShort ? 'pending' : 'passed';
  }

  get err(): unknown {
    return this.#trial?.firstThrown;
  }

  isFailed(): boolean {
    return this.state === 'failed';
  }

  isPassed(): boolean {
    return this.state === 'passed';
  }

  currentRetry(): number {
    return this.#trial?.number ?? 0;
  }

  override timeout(limit?: unknown): number | this {
    if (limit !== undefined && this.#trial?.phase === 'call') this.#trial.timeout = millisecondsOf(limit);
    return super.timeout(limit);
  }
}

export class Hook extends Runnable {
  type = 'hook';
  #callable: Callable;
  #trial: Trial | undefined;

  /** It gets options of its own, so that what is set on it does not reach its describe. */
  constructor(scope: ScopeNode, parent: Member, callable: Callable) {
    super({ ...scope, parent: scope, options: {} }, parent, parent.ctx, parent.file);
    this.#callable = callable;
    this.fn = callable.fn;
  }

  follow(trial: Trial): void {
    this.#trial = trial;
  }

  override timeout(limit?: unknown): number | this {
    if (limit === undefined) return this.#callable.timeout ?? super.timeout();
    this.#callable.timeout = millisecondsOf(limit);
    if (this.#trial) this.#trial.timeout = this.#callable.timeout;
    return this;
  }

  /** Fails the test that the hook runs for. */
  error(thrown?: unknown): void {
    if (thrown) this.#trial?.fail(thrown);
  }
}
