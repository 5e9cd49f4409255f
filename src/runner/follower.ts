// Follows one worker through one order: turns its messages into results, and knows what it is running.
import type { Phase } from '../protocol/failure.ts';
import { loadLimit, type ScopeSubject, type Subject, type ToMain } from '../protocol/messages.ts';
import type { SnapshotSummary, Stream } from '../protocol/results.ts';
import type { Settings } from '../protocol/settings.ts';
import { now } from '../host/originals.ts';
import { plainFailure } from './deaths.ts';
import { runError, type FileLedger, type RunBook } from './file-ledger.ts';
import type { Listener } from './worker-process.ts';

/** How long past its timeout code may run without yielding. Where a slow test only gets a warning, it has longer. */
const GRACE_MS = { fail: 2000, warn: 10_000 };
/** For Evergreen's own work, such as loading a DOM library or explaining a failure. */
const BUSY_MS = 120_000;
/** With no progress for this long past every timeout, a worker is stuck, even if its event loop turns. */
const STUCK_MS = 5000;
/** Once the run is being stopped. */
const HURRIED_MS = 3000;

export interface Call<S extends Subject = Subject> {
  subject: S;
  phase: Phase;
  during: string | null;
  timeout: number;
  at: number;
}

type TestSubject = Exclude<Subject, ScopeSubject>;

function keyOf({ id, tests }: ScopeSubject): string {
  return `${id} ${tests}`;
}

export class Follower implements Listener {
  readonly ledgers: FileLedger[];
  readonly settings: Settings;
  /** The file that is loading or running. */
  file = 0;
  stage: 'starting' | 'loading' | 'running' | 'after-tests' = 'starting';
  /** By the test's index in the running file. */
  readonly running = new Map<number, Call<TestSubject>>();
  /** The hooks of describes and files that are running. */
  readonly scopeCalls = new Map<string, Call<ScopeSubject>>();
  isHurried = false;
  fault: string | null = null;
  readonly snapshots = new Map<FileLedger, SnapshotSummary | undefined>();

  readonly #book: RunBook;
  readonly #wroteLate = new Set<number>();
  #isBusy = true;
  #progressAt = 0;

  constructor(ledgers: FileLedger[], settings: Settings, book: RunBook) {
    this.ledgers = ledgers;
    this.settings = settings;
    this.#book = book;
  }

  patience(): number {
    if (this.isHurried) return HURRIED_MS;
    const { timeout, rules } = this.settings;
    if (this.#isBusy) return timeout === 0 ? Infinity : BUSY_MS;
    if (this.stage === 'loading') return loadLimit(timeout);
    return this.#longestTimeout() + GRACE_MS[rules.slowSyncTest];
  }

  #longestTimeout(): number {
    const calls = [...this.running.values(), ...this.scopeCalls.values()];
    const limits = calls.length > 0 ? calls.map((call) => call.timeout) : [this.settings.timeout];
    return limits.reduce((most, limit) => Math.max(most, limit || Infinity), 0);
  }

  isSignOfLife(message: ToMain): boolean {
    // A loop that prints is still a loop.
    if (message.type === 'output') return false;
    const isUnderWay = !this.#isBusy && (this.stage === 'running' || this.stage === 'after-tests');
    if (message.type === 'alive' && message.isBeat && isUnderWay) {
      return now() - this.#progressAt < this.#longestTimeout() + STUCK_MS;
    }
    this.#progressAt = now();
    return true;
  }

  printed(stream: Stream, text: string): void {
    const [call, other] = this.running.values();
    if (call && !other) this.#write(call.subject, call.phase, stream, text);
    else
      this.#write(
        { file: this.file, id: '', titlePath: [] },
        this.stage === 'running' ? 'call' : 'setup',
        stream,
        text,
      );
  }

  #write(subject: Subject, phase: Phase, stream: Stream, text: string, dropped?: number): void {
    if (!this.settings.capture) return this.#book.emit({ type: 'output', stream, text });
    const ledger = this.ledgers[subject.file];
    if (!ledger || ledger.state === 'ended') return;
    const test = 'test' in subject ? subject.test : null;
    ledger.write(test, phase, stream, text, dropped);
    if (test !== null && ledger.results.has(test)) this.#wroteLate.add(test);
  }

  #failed({ subject, failure, blocked }: Extract<ToMain, { type: 'failure' }>): void {
    const ledger = this.ledgers[subject.file];
    const isOpen = ledger !== undefined && ledger.state !== 'ended';
    if ('test' in subject && isOpen && ledger.results.has(subject.test)) return ledger.amend(subject.test, failure);
    const named = 'test' in subject ? ledger?.tests?.get(subject.test) : subject;
    const { id, titlePath } = named ?? { id: ledger?.id ?? 'run', titlePath: [] };
    const during = failure.during ?? 'work left running';
    if (isOpen) return ledger.fail(failure, during, { id, titlePath, blockedTests: blocked });
    const more = { file: ledger?.job.file ?? null, suite: this.settings.suite, titlePath, blockedTests: blocked };
    this.#book.emit({ type: 'error', error: runError(failure, id, during, more) });
  }

  #called({ subject, phase, during, timeout }: Extract<ToMain, { type: 'calling' }>): void {
    const call = { phase, during, timeout, at: now() };
    if (!('test' in subject)) return void this.scopeCalls.set(keyOf(subject), { ...call, subject });
    if (!this.running.has(subject.test)) this.ledgers[subject.file]?.startTest(subject.test);
    this.running.set(subject.test, { ...call, subject });
  }

  /** Gives tests the output that came after their results, and closes the file. */
  endFile(ledger: FileLedger): void {
    for (const test of this.#wroteLate) if (ledger.results.has(test)) ledger.amend(test);
    this.#wroteLate.clear();
    ledger.end(this.snapshots.get(ledger));
  }

  message(message: Exclude<ToMain, { type: 'done' }>): void {
    if (message.type !== 'output' && message.type !== 'warning') this.#isBusy = message.type === 'busy';
    const ledger = ('file' in message ? this.ledgers[message.file] : undefined) as FileLedger;
    switch (message.type) {
      case 'alive':
      case 'busy':
        return;
      case 'loading':
        [this.stage, this.file] = ['loading', message.file];
        return;
      case 'collected':
        return ledger.collected(message.tests, message.deselected, message.complaints);
      case 'file-start':
        // The one before has had its chance to fail late.
        if (this.snapshots.has(this.ledgers[this.file] as FileLedger))
          this.endFile(this.ledgers[this.file] as FileLedger);
        [this.stage, this.file] = ['running', message.file];
        return ledger.start();
      case 'calling':
        if (this.stage === 'loading') this.stage = 'running';
        return this.#called(message);
      case 'hooks-end':
        return void this.scopeCalls.delete(keyOf(message.subject));
      case 'test-end':
        this.running.delete(message.test);
        return ledger.endTest(message.test, message.outcome);
      case 'output':
        return this.#write(message.subject, message.phase, message.stream, message.text, message.dropped);
      case 'failure':
        return this.#failed(message);
      case 'warning':
        return this.#book.emit({ type: 'warning', warning: { id: message.id, message: message.message } });
      case 'settling':
        this.stage = 'after-tests';
        return;
      case 'file-end':
        this.snapshots.set(ledger, message.snapshots);
        return;
      case 'fault':
        this.fault = message.stack;
        return;
      default:
        this.#book.emit({
          type: 'error',
          error: runError(
            plainFailure('crash', 'WorkerCrash', 'a test wrote to the results channel'),
            'run',
            'a worker',
          ),
        });
    }
  }
}
