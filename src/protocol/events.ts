import type { FileResult, Report, RunError, RunInfo, Stream, TestResult, Warning } from './results.ts';

/** The stream that reporters read. Events of different files interleave. */
export type RunEvent =
  | { type: 'run-start'; version: number; run: RunInfo }
  | { type: 'file-start'; file: string; suite: string | null }
  | { type: 'test-start'; id: string; file: string; suite: string | null }
  | { type: 'test-end'; test: TestResult }
  /** Replaces an earlier result, before its file ends: work that the test started failed after it had finished. */
  | { type: 'test-amended'; test: TestResult }
  /** Only with `-s`; captured output travels with its result. */
  | { type: 'output'; stream: Stream; text: string }
  | { type: 'error'; error: RunError }
  | { type: 'warning'; warning: Warning }
  | { type: 'file-end'; result: FileResult }
  | ({ type: 'run-end'; durationMs: number } & Pick<Report, 'stop' | 'exitCode' | 'coverage' | 'coverageText'>);

export interface Reporter {
  onEvent?(event: RunEvent): void | Promise<void>;
  /** Called once, after the last event, with everything that the events added up to. */
  onEnd?(report: Report): void | Promise<void>;
}
