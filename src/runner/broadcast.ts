// Hands events to the reporters. One that throws is set aside, and the run fails.
import type { Reporter, RunEvent } from '../protocol/events.ts';
import { EXIT } from '../protocol/exit-codes.ts';
import { escapeControls } from '../protocol/ids.ts';
import type { Report, RunError } from '../protocol/results.ts';
import { createResults, type Results } from '../reporters/results.ts';
import { plainFailure } from './deaths.ts';
import { runError } from './file-ledger.ts';

export class Broadcast {
  readonly results: Results = createResults();
  readonly #reporters: Set<Reporter>;
  /** A reporter whose `onEvent` gave a promise gets its next event only when that has settled. */
  readonly #behind = new Map<Reporter, Promise<void>>();
  readonly #faults: RunError[] = [];

  constructor(reporters: Reporter[]) {
    this.#reporters = new Set(reporters);
  }

  #setAside(reporter: Reporter, thrown: unknown, during: string): void {
    if (!this.#reporters.delete(reporter)) return;
    const [name, message] = thrown instanceof Error ? [thrown.name, thrown.message] : ['Error', String(thrown)];
    const place =
      thrown instanceof Error && !('code' in thrown) ? /^\s+(at .*)/m.exec(thrown.stack ?? '')?.[1] : undefined;
    this.#faults.push(runError(plainFailure('exception', name, message, place ? [place] : []), 'a reporter', during));
    process.stderr.write(`error: a reporter failed in ${during}: ${escapeControls(message)}\n`);
  }

  #deliver(reporter: Reporter, event: RunEvent): Promise<void> | undefined {
    if (!this.#reporters.has(reporter)) return undefined;
    try {
      return reporter.onEvent?.(event)?.then?.(undefined, (thrown) => this.#setAside(reporter, thrown, 'onEvent'));
    } catch (thrown) {
      this.#setAside(reporter, thrown, 'onEvent');
      return undefined;
    }
  }

  emit(event: RunEvent): void {
    this.results.add(event);
    for (const reporter of this.#reporters) {
      const earlier = this.#behind.get(reporter);
      const pending = earlier ? earlier.then(() => this.#deliver(reporter, event)) : this.#deliver(reporter, event);
      if (!pending) continue;
      this.#behind.set(reporter, pending);
      void pending.then(() => this.#behind.get(reporter) === pending && this.#behind.delete(reporter));
    }
  }

  /** Settles when the reporters have caught up; undefined when they have already. */
  backlog(): Promise<unknown> | undefined {
    return this.#behind.size > 0 ? Promise.all(this.#behind.values()) : undefined;
  }

  /** Reports the reporters that have failed so far to those that are left. */
  async emitFaults(): Promise<void> {
    await this.backlog();
    for (const error of this.#faults.splice(0)) this.emit({ type: 'error', error });
  }

  /** After `run-end`. */
  async end(): Promise<Report> {
    await this.backlog();
    const report = this.results.report();
    const admitFaults = (): void => {
      if (this.#faults.length > 0 && (report.exitCode === EXIT.ok || report.exitCode === EXIT.noTests)) {
        report.exitCode = EXIT.failed;
      }
      report.errors.push(...this.#faults.splice(0));
    };
    for (const reporter of this.#reporters) {
      admitFaults();
      try {
        await reporter.onEnd?.(report);
      } catch (thrown) {
        this.#setAside(reporter, thrown, 'onEnd');
      }
    }
    admitFaults();
    return report;
  }
}
