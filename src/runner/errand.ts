// Takes one file, or a batch that shares a worker, through to its end, in as many workers as that needs.
import type { SuiteConfig } from '../config/run-config.ts';
import type { Failure } from '../protocol/failure.ts';
import type { Order } from '../protocol/messages.ts';
import type { Stop } from '../protocol/results.ts';
import { sharesOneProcess } from '../protocol/settings.ts';
import { blame, block } from './blame.ts';
import { plainFailure } from './deaths.ts';
import type { FileLedger, RunBook } from './file-ledger.ts';
import { Follower } from './follower.ts';
import type { Done, WorkerProcess } from './worker-process.ts';

/** How long a cancelled worker gets to finish its teardowns and stay warm. */
const CANCEL_MS = 150;
/** How long teardowns get once a `timeoutTotal` is up. */
const OVERDUE_MS = 5000;

export interface ErrandContext {
  book: RunBook;
  /** Gives the slot's worker, prepared for the suite. */
  worker(): WorkerProcess;
  retire(worker: WorkerProcess): Promise<void>;
  failuresLeft(): number | null;
  isLast(): boolean;
  onFault(): void;
}

export class Errand {
  readonly ledgers: FileLedger[];
  readonly suite: SuiteConfig;
  stop: Stop | null = null;
  readonly #context: ErrandContext;
  #active: { worker: WorkerProcess; follower: Follower } | null = null;

  constructor(ledgers: FileLedger[], context: ErrandContext) {
    this.ledgers = ledgers;
    this.suite = (ledgers[0] as FileLedger).job.suite;
    this.#context = context;
  }

  get worker(): WorkerProcess | undefined {
    return this.#active?.worker;
  }

  halt(stop: Stop, isCancel = false): void {
    if (this.stop && stop.cause === 'maxfail') return;
    this.stop = stop;
    const active = this.#active;
    if (!active) return;
    active.worker.send({ type: 'stop', now: stop.cause !== 'maxfail' });
    if (stop.cause !== 'maxfail') active.follower.isHurried = true;
    if (!isCancel && stop.cause !== 'timeout') return;
    setTimeout(() => this.#active === active && void active.worker.kill(), isCancel ? CANCEL_MS : OVERDUE_MS).unref();
  }

  /** Gives results to the tests that a stop left without one. */
  #closeStopped(follower: Follower): void {
    const { cause, message } = this.stop as Stop;
    const running = this.ledgers[follower.file];
    for (const ledger of this.ledgers) {
      if (cause === 'timeout') {
        for (const { subject, during } of ledger === running ? follower.scopeCalls.values() : []) {
          const { id, titlePath } = subject;
          ledger.fail(plainFailure('timeout', 'TimeoutError', message), during ?? 'a hook', { id, titlePath });
        }
        endOverdue(ledger, message);
      } else if (ledger === running && cause === 'interrupted') {
        for (const test of follower.running.keys())
          ledger.endTest(test, { status: 'skipped', durationMs: 0, reason: message });
      }
    }
  }

  #finishedBeside(open: FileLedger[]): Order['finished'] {
    let before = 0;
    return this.ledgers.flatMap((ledger) => {
      if (ledger === open[before]) before++;
      else if (ledger.tests) return { ...ledger.order(), before };
      return [];
    });
  }

  /** Resolves to the last worker's last word. Its record is only kept when that worker did it all. */
  async run(mode: Order['mode']): Promise<Done | null> {
    const context = this.#context;
    const { settings } = this.suite;
    let open = this.ledgers;
    let unplaced: { ledger: FileLedger; failure: Failure } | null = null;
    let done: Done | null = null;
    if (open.length === 1 && mode !== 'list') open[0]?.start();
    for (let tries = 0; open.length > 0; tries++) {
      const worker = context.worker();
      const follower = new Follower(open, settings, context.book);
      const files = open.map((ledger) => ledger.order());
      const isLast = context.isLast() || settings.isolate === 'process';
      const order = {
        files,
        finished: tries > 0 && sharesOneProcess(settings) ? this.#finishedBeside(open) : undefined,
        mode: unplaced ? 'one-at-a-time' : mode,
        failuresLeft: context.failuresLeft(),
        isLast,
      } as const;
      this.#active = { worker, follower };
      const ending = await worker.ask({ type: 'run', order }, follower);
      this.#active = null;
      if (follower.fault !== null) context.onFault();

      const isHalted = this.stop !== null && this.stop.cause !== 'maxfail';
      if (ending.type === 'death' && !isHalted) {
        const failure = blame(follower, ending.death, order.mode === 'one-at-a-time');
        unplaced = failure && { ledger: open[follower.file] as FileLedger, failure };
      } else if (ending.type === 'done') done = tries === 0 ? ending : { ...ending, record: undefined };
      if (this.stop) this.#closeStopped(follower);
      else if (ending.type === 'done' && mode !== 'list' && order.failuresLeft === null) failUnfinished(open);

      const goesOn = ending.type === 'death' && !this.stop && context.failuresLeft() !== 0 && mode !== 'list';
      if (!goesOn) unplaced?.ledger.fail(unplaced.failure, 'concurrent tests');
      const isOpen = (ledger: FileLedger): boolean =>
        ledger.tests ? ledger.unfinished().length > 0 : !ledger.hasError;
      const rest = goesOn ? open.filter(isOpen) : [];
      for (const ledger of open) {
        const isUntouched = ledger.state === 'waiting' && (this.stop !== null || context.failuresLeft() === 0);
        if (!rest.includes(ledger) && !isUntouched && mode !== 'list') follower.endFile(ledger);
      }
      open = rest;
      if (ending.type === 'done' && (ending.retire !== null || settings.isolate === 'process'))
        await context.retire(worker);
    }
    return done;
  }
}

/** Whatever a test has done to its worker, one that was chosen and has no result is never a pass. */
function failUnfinished(ledgers: FileLedger[]): void {
  if (ledgers.some(({ hasError }) => hasError)) return;
  const message = 'the worker gave no result for some tests. Did one replace a built-in function and leave it so?';
  for (const ledger of ledgers) {
    const isWhole = ledger.tests !== null && ledger.results.size >= ledger.tests.size;
    if (!isWhole) block(ledger, plainFailure('crash', 'WorkerCrash', message), 'running');
  }
}

/** When time is up, a file's tests that have no result are errors. */
export function endOverdue(ledger: FileLedger, message: string): void {
  const failure: Failure = { ...plainFailure('timeout', 'TimeoutError', message), during: 'timeoutTotal' };
  if (ledger.state === 'ended') return;
  ledger.start();
  if (!ledger.tests && !ledger.hasError) ledger.fail(failure, 'timeoutTotal');
  for (const test of ledger.unfinished()) ledger.endTest(test, { status: 'error', durationMs: 0, errors: [failure] });
}
