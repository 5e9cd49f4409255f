import { mendBuiltIns } from '../host/built-ins.ts';
import { clearTimeout, now, setTimeout } from '../host/originals.ts';
import { MisuseError, TimeoutError } from '../protocol/errors.ts';
import type { Failure, Phase } from '../protocol/failure.ts';
import type { Attachment, Step, Stream } from '../protocol/results.ts';
import { currentOwner, runAs, setRunning, type Attempt } from './current.ts';
import type { Host } from './host.ts';
import { inherited, type Site, type TreeNode } from './nodes.ts';

export const MAX_FAILURES_PER_TEST = 100;
const LONGEST_TIMER = 2 ** 31 - 1;
const NativePromise = Promise;
const { then: nativeThen } = Promise.prototype;
const NativeAbortController = AbortController;

/** Thrown to leave a test that has called `skip`. */
export const SKIPPED: Error = new Error('the test was skipped');

/** One piece of the user's code, run under a timeout. */
export interface Work {
  /** Null for a test's body. */
  during: string | null;
  timeout: number;
  site: Site;
  run(): unknown;
}

export interface OpenStep {
  step: Step;
  path: string[];
}

const live = new Set<Trial>();

export function trialOf(attempt: Attempt | undefined): Trial | undefined {
  return (attempt as Trial['attempt'] | undefined)?.trial;
}

/** Gives up what is being set up or tested now. Teardowns go on. */
export function cancelTrials(): void {
  for (const trial of live) trial.cancel();
}

/** One go at a test with its hooks and fixtures, or at a describe's hooks, and all that came of it. */
export class Trial {
  readonly failures: Failure[] = [];
  readonly steps: Step[] = [];
  readonly attachments: Attachment[] = [];
  /** Run last first, after the `afterEach` hooks. */
  readonly teardowns: Work[] = [];
  /** The steps that are open, and for a thrown value the step that it came from. */
  readonly openSteps = new Set<OpenStep>();
  stepOfThrown?: Map<unknown, string[]>;
  phase: Phase = 'setup';
  /** Why it ended before its time, other than by a failure. */
  cutShort: { by: 'skip'; reason: string | null } | { by: 'cancel' } | null = null;
  attempt: Attempt & { state: Attempt['state']; trial: Trial };
  /** The argument and the `this` of its test and hooks, made when first needed. */
  context?: Record<string, unknown>;
  receiver?: object;

  readonly host: Host;
  readonly node: TreeNode;
  readonly number: number;
  #ended = false;
  #recorded: unknown[] = [];
  #controller?: AbortController;
  #call: { work: Work; retime(timeout: number): void; giveUp(): void } | null = null;

  constructor(host: Host, node: TreeNode, number: number) {
    this.host = host;
    this.node = node;
    this.number = number;
    this.attempt = this.#newAttempt();
    live.add(this);
  }

  get signal(): AbortSignal {
    return (this.#controller ??= new NativeAbortController()).signal;
  }

  get firstThrown(): unknown {
    return this.#recorded[0];
  }

  /** The timeout of what runs now. Setting it starts the clock again. */
  get timeout(): number {
    return this.#call?.work.timeout ?? 0;
  }

  set timeout(timeout: number) {
    this.#call?.retime(timeout);
  }

  #newAttempt(): Trial['attempt'] {
    const { host, node } = this;
    const attempt: Trial['attempt'] = {
      kind: node.kind === 'test' ? 'test' : 'hook',
      id: node.id,
      titlePath: node.titlePath,
      number: this.number,
      expectsFailure: Boolean(inherited(node, 'xfail')),
      state: 'running',
      trial: this,
      tally: undefined,
      record: (thrown: unknown) => {
        if (attempt.state !== 'abandoned') this.fail(thrown);
      },
      warn: (message: string) => host.warned(node, message),
      write: (stream: Stream, text: string) => host.wrote(node, this.phase, stream, text),
    };
    setRunning(attempt, true);
    return attempt;
  }

  #mend(): void {
    const warning = mendBuiltIns();
    if (warning) this.host.warned(this.node, warning);
  }

  fail(thrown: unknown, step = (currentOwner()?.step as OpenStep | undefined)?.path): void {
    this.#mend();
    if (thrown === SKIPPED) return;
    // The same error may be recorded and then thrown, as `process.exit` does.
    const isRepeat = Object(thrown) === thrown && this.#recorded.includes(thrown);
    if (isRepeat || this.#recorded.length > MAX_FAILURES_PER_TEST) return;
    if (this.#recorded.push(thrown) > MAX_FAILURES_PER_TEST) {
      return this.host.warned(this.node, `Only its first ${MAX_FAILURES_PER_TEST} failures are shown.`);
    }
    const work = this.#call?.work;
    const failure = this.host.describe(thrown, work?.site ?? this.node.site);
    const path = this.stepOfThrown?.get(thrown) ?? step;
    if (path) failure.step = path;
    if (this.#ended) return this.host.failedLate(this.node, failure);
    for (const open of this.openSteps) {
      if (path && open.path.every((title, depth) => title === path[depth])) open.step.status = 'failed';
    }
    failure.phase = work || this.node.kind !== 'test' ? this.phase : 'call';
    if (work?.during) failure.during = work.during;
    this.failures.push(failure);
  }

  /** An error that nothing caught. What runs now may be waiting for the code that threw, so it is given up. */
  interrupt(attempt: Attempt, thrown: unknown): void {
    attempt.record(thrown);
    if (attempt.state === 'running' && this.phase !== 'teardown') this.#abandon(thrown);
  }

  cancel(): void {
    if (this.phase === 'teardown') return;
    this.cutShort = { by: 'cancel' };
    this.#abandon(new Error('the run was stopped'));
  }

  /** Leaves the running code behind. Teardowns get an attempt of their own, which that code cannot reach. */
  #abandon(reason: unknown): void {
    const call = this.#call;
    if (!call) return;
    const left = this.attempt;
    left.state = 'abandoned';
    setRunning(left, false);
    for (const { step } of this.openSteps) step.status = 'failed';
    this.attempt = this.#newAttempt();
    call.giveUp();
    const controller = (this.#controller ??= new NativeAbortController());
    runAs({ attempt: left, lasting: false }, () => controller.abort(reason));
  }

  #timeoutError({ during, timeout }: Work, tookMs?: number): TimeoutError {
    const what = during ?? 'the test';
    const error = new TimeoutError(
      tookMs === undefined
        ? `${what} timed out after ${timeout} ms`
        : `${what} ran for ${Math.round(tookMs)} ms without yielding, past its timeout of ${timeout} ms`,
    );
    error.stack = `TimeoutError: ${error.message}`;
    return error;
  }

  /** Runs the work and records what goes wrong. Resolves to whether it came to its end. */
  perform(given: Work): Promise<boolean> {
    return new NativePromise((resolve) => {
      const { host, attempt } = this;
      const work = { ...given };
      let started = 0;
      let timer: NodeJS.Timeout | undefined;
      const finish = (reachedEnd: boolean): void => {
        clearTimeout(timer);
        this.#call = null;
        this.#mend();
        // A skip or a stop ends the set-up and the body, never a teardown.
        resolve(reachedEnd && (!this.cutShort || this.phase === 'teardown'));
      };
      const expire = (): void => {
        const error = this.#timeoutError(work);
        this.fail(error, [...this.openSteps].at(-1)?.path);
        this.#abandon(error);
      };
      const arm = (): void => {
        clearTimeout(timer);
        if (work.timeout <= 0 || work.timeout > LONGEST_TIMER) return;
        timer = setTimeout(expire, Math.max(1, work.timeout - (now() - started)));
      };
      const begin = (timeout: number): void => {
        work.timeout = host.isDebugged ? 0 : timeout;
        host.calling(this.node, this.phase, work.during, work.timeout);
        started = now();
      };
      const call = {
        work,
        retime: (timeout: number): void => {
          begin(timeout);
          arm();
        },
        giveUp: () => finish(false),
      };
      const threw = (thrown: unknown): void => {
        if (this.#call !== call) return;
        this.fail(thrown);
        finish(false);
      };
      const returned = (): void => {
        if (this.#call !== call) return;
        const tookMs = now() - started;
        // Explaining a soft failure takes time that is not the test's own.
        const isLate = work.timeout > 0 && tookMs > work.timeout && this.failures.length === 0;
        if (!isLate) return finish(true);
        const error = this.#timeoutError(work, tookMs);
        if (host.rules.slowSyncTest === 'fail') return threw(error);
        host.warned(this.node, error.message);
        finish(true);
      };

      this.#call = call;
      begin(work.timeout);
      runAs({ attempt, lasting: false }, () => {
        try {
          const result = work.run() as PromiseLike<unknown> | undefined;
          if (typeof result?.then !== 'function') return returned();
          if (this.#call === call) arm();
          // Others may stay broken until the work ends, but nothing can wait for it without this one.
          if (NativePromise.prototype.then !== nativeThen) this.#mend();
          result.then(returned, threw);
        } catch (thrown) {
          threw(thrown);
        }
      });
    });
  }

  async tearDown(): Promise<void> {
    this.phase = 'teardown';
    for (let work = this.teardowns.pop(); work; work = this.teardowns.pop()) await this.perform(work);
  }

  end(): void {
    this.#mend();
    if (this.openSteps.size > 0 && this.failures.length === 0 && !this.cutShort) {
      const { step, path } = this.openSteps.values().next().value as OpenStep;
      const message = `step "${step.title}" was not awaited, so its result would be lost. Put \`await\` before it.`;
      this.fail(new MisuseError(message), path);
    }
    if (this.node.kind !== 'test') this.host.hooksEnded(this.node);
    this.#ended = true;
    this.attempt.state = 'finished';
    setRunning(this.attempt, false);
    live.delete(this);
  }
}
