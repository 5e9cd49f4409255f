// The results of one file in one run, across however many workers it takes.
import type { Job } from '../config/run-config.ts';
import { addOutput, capturedOf, createOutputBuffer, type OutputBuffer } from '../host/output-buffer.ts';
import { now } from '../host/originals.ts';
import type { RunEvent } from '../protocol/events.ts';
import type { Failure, Phase } from '../protocol/failure.ts';
import { makeId } from '../protocol/ids.ts';
import type { FileOrder, ListedTest, TestOutcome } from '../protocol/messages.ts';
import { failsRun } from '../protocol/results.ts';
import type { CapturedOutput, RunError, SnapshotSummary, Stream, TestResult } from '../protocol/results.ts';

/** Once passing tests have printed this many characters in a run, what further ones print is not kept. */
export const KEPT_PASSING_OUTPUT = 32_000_000;
const NOT_KEPT = '… not kept: passing tests have printed too much in this run …\n';

export interface RunBook {
  emit(event: RunEvent): void;
  passingOutput: number;
}

export function runError(failure: Failure, id: string, during: string, more: Partial<RunError> = {}): RunError {
  return { ...failure, id, file: null, suite: null, titlePath: [], during, blockedTests: 0, ...more };
}

export class FileLedger {
  readonly job: Job;
  readonly id: string;
  readonly suite: string | null;
  /** The chosen tests by index; null until the file is collected. */
  tests: Map<number, ListedTest> | null = null;
  readonly results = new Map<number, TestResult>();
  complaints: string[] = [];
  state: 'waiting' | 'started' | 'ended' = 'waiting';
  hasError = false;

  readonly #book: RunBook;
  readonly #output = new Map<number | null, OutputBuffer>();
  readonly #errors = new Set<string>();
  #deselected = 0;
  #startedAt = 0;

  constructor(job: Job, book: RunBook) {
    this.job = job;
    this.id = makeId(job.file, []);
    this.suite = job.suite.name;
    this.#book = book;
  }

  order(): FileOrder {
    const { path, file, selection } = this.job;
    if (this.results.size === 0) return { path, file, selection };
    const done = [...this.results.keys()];
    const failed = done.filter((index) => failsRun((this.results.get(index) as TestResult).status));
    return { path, file, selection, resume: { done, failed } };
  }

  start(): void {
    if (this.state !== 'waiting') return;
    this.state = 'started';
    this.#startedAt = now();
    this.#book.emit({ type: 'file-start', file: this.job.file, suite: this.suite });
  }

  collected(tests: ListedTest[], deselected: number, complaints: string[]): void {
    this.tests = new Map(tests.map((test) => [test.index, test]));
    this.#deselected = deselected;
    this.complaints = complaints;
  }

  unfinished(): number[] {
    return [...(this.tests?.keys() ?? [])].filter((index) => !this.results.has(index));
  }

  startTest(index: number): void {
    const id = this.tests?.get(index)?.id as string;
    this.#book.emit({ type: 'test-start', id, file: this.job.file, suite: this.suite });
  }

  /** `test` is null for what the file prints outside its tests. */
  write(test: number | null, phase: Phase, stream: Stream, text: string, dropped = 0): void {
    let buffer = this.#output.get(test);
    if (!buffer) this.#output.set(test, (buffer = createOutputBuffer()));
    buffer.dropped += dropped;
    addOutput(buffer, phase, stream, text);
  }

  #captured(test: number | null): CapturedOutput[] | undefined {
    const buffer = this.#output.get(test);
    return buffer && capturedOf(buffer);
  }

  #withOutput(result: TestResult): TestResult {
    let captured = this.#captured(result.index);
    if (!captured) return result;
    if (!failsRun(result.status)) {
      this.#book.passingOutput += captured.reduce((sum, { text }) => sum + text.length, 0);
      if (this.#book.passingOutput > KEPT_PASSING_OUTPUT) {
        this.#output.delete(result.index);
        captured = [{ phase: 'call', stream: 'stdout', text: NOT_KEPT }];
      }
    }
    return { ...result, output: captured.map(({ text }) => text).join(''), captured };
  }

  endTest(index: number, outcome: TestOutcome): void {
    const { id, titlePath, tags } = (this.tests as Map<number, ListedTest>).get(index) as ListedTest;
    const { status, durationMs, reason = null, errors = [], steps = [], attachments = [], ...rest } = outcome;
    const where = { id, file: this.job.file, suite: this.suite, titlePath, index };
    const bare = { ...where, status, durationMs, reason, errors, output: '', steps, attachments, ...rest };
    const test = this.#withOutput(tags ? { ...bare, tags } : bare);
    this.results.set(index, test);
    this.#book.emit({ type: 'test-end', test });
  }

  /** Adds to a test that has its result: a late failure, or only the output that has come since. */
  amend(index: number, failure?: Failure): void {
    const { flaky, ...earlier } = this.results.get(index) as TestResult;
    const errors = earlier.status === 'xfailed' ? [] : earlier.errors;
    const test = this.#withOutput(
      failure
        ? { ...earlier, status: 'failed', reason: null, errors: [...errors, { ...failure, phase: 'call' }] }
        : { ...earlier, flaky },
    );
    this.results.set(index, test);
    this.#book.emit({ type: 'test-amended', test });
  }

  fail(
    failure: Failure,
    during: string,
    scope: Partial<Pick<RunError, 'id' | 'titlePath' | 'blockedTests'>> = {},
  ): void {
    const { id = this.id } = scope;
    // A file that is loaded again after a crash meets the same faults again.
    const key = JSON.stringify([id, during, failure.message, failure.location]);
    if (this.#errors.has(key) && !scope.blockedTests) return;
    this.#errors.add(key);
    this.start();
    this.hasError = true;
    const more = { ...scope, id, file: this.job.file, suite: this.suite, captured: this.#captured(null) };
    this.#book.emit({ type: 'error', error: runError(failure, id, during, more) });
  }

  end(snapshots?: SnapshotSummary): void {
    if (this.state === 'ended') return;
    this.start();
    this.state = 'ended';
    const result = {
      file: this.job.file,
      suite: this.suite,
      durationMs: Math.round((now() - this.#startedAt) * 100) / 100,
      deselected: this.#deselected,
      complete: this.tests ? this.results.size >= this.tests.size : this.hasError,
      snapshots,
      captured: this.#captured(null),
    };
    this.#output.clear();
    this.#book.emit({ type: 'file-end', result });
  }
}
