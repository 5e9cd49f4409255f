// What the reporter and the page's script share. It must run in a browser.
import type { Status } from '../../protocol/results.ts';

export interface RowExtras {
  /** Where it is not the file and the titles joined. */
  id?: string;
  /** The skip reason, or the first line of the failure. */
  note?: string;
  /** HTML: steps, retries, output and attachments. */
  details?: string;
  /** Positions in the list of failures. */
  cards?: number[];
  tags?: string[];
  flaky?: true;
}

/** A test, kept short: `describe` is a position in its file's `describes`, and `status` one in `STATUSES`. */
export type Row = [describe: number, title: string, status: number, durationMs: number, extras?: RowExtras];

export interface PageFile {
  file: string;
  suite: string | null;
  durationMs: number;
  describes: string[][];
  rows: Row[];
  /** HTML: what it printed outside any test. */
  details?: string;
}

export const STATUS_LABELS: Record<Status, string> = {
  passed: 'Passed',
  failed: 'Failed',
  error: 'Error',
  skipped: 'Skipped',
  todo: 'To do',
  xfailed: 'Expected failure',
  xpassed: 'Unexpected pass',
};

/** Failures that are in the page from the start. The rest wait as text until they are asked for. */
export const CARDS_AT_ONCE = 30;

/** The fragment of the link to a test. It stays the same from run to run. */
export function anchorOf(suite: string | null, id: string): string {
  const encode = (text: string): string =>
    encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\ufffd')).replace(/%2F|%3A/g, decodeURIComponent);
  return `${suite === null ? '' : `suite=${encode(suite)}&`}test=${encode(id)}`;
}

export function formatDuration(ms: number): string {
  if (ms < 0.95) return '<1 ms';
  if (ms < 999.5) return `${Math.round(ms)} ms`;
  if (ms < 59_950) return `${(ms / 1000).toFixed(ms < 9995 ? 2 : 1)} s`;
  const seconds = Math.round(ms / 1000);
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function redCount({ failed, error, xpassed }: Record<Status, number>): number {
  return failed + error + xpassed;
}

/** Of the tests that had to pass. Rounded down, so that one failure in thousands never reads 100%. */
export function passRate(counts: Record<Status, number>): string {
  const judged = counts.passed + redCount(counts);
  return judged === 0 ? '–' : `${Math.floor((counts.passed * 1000) / judged) / 10}%`;
}
