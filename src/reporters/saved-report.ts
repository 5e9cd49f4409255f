import { resolve } from 'node:path';
import * as v from 'valibot';
import { readText } from '../host/text.ts';
import { UsageError } from '../protocol/errors.ts';
import { EXIT } from '../protocol/exit-codes.ts';
import { escapeControls, keyOf } from '../protocol/ids.ts';
import { type FileResult, failsRun, type Report, REPORT_VERSION } from '../protocol/results.ts';
import { savedReportSchema, type SavedReport } from './saved-report-schema.ts';
import { summarize } from './results.ts';

const MAX_DEPTH = 500;

function isDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((member) => isDeeperThan(member, depth - 1));
}

function clip(text: string): string {
  return text.length > 80 ? `${text.slice(0, 80)}...` : text;
}

function describeIssue(issue: v.BaseIssue<unknown>): string {
  const keys = (issue.path ?? []).map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${clip(String(key))}`));
  const place = keys.join('').slice(1);
  if (issue.kind !== 'schema') return `${place} ${issue.message}`;
  if (issue.input === undefined) return `${place} is missing`;
  return `${place} should be ${issue.expected}, but is ${clip(issue.received)}`;
}

/** A record for every file that has a test, whether or not the report kept one. */
function completeFiles({ files, tests }: SavedReport): FileResult[] {
  const listed = new Set(files.map(({ suite, file }) => keyOf(suite, file)));
  const added = new Map<string, FileResult>();
  for (const { suite, file, durationMs } of tests) {
    const key = keyOf(suite, file);
    if (listed.has(key)) continue;
    const before = added.get(key)?.durationMs ?? 0;
    added.set(key, { file, suite, durationMs: before + durationMs, deselected: 0, complete: true });
  }
  return [...files, ...added.values()];
}

/** The counts and the verdict come from the results themselves, so that an edited total cannot turn a run green. */
function toReport(saved: SavedReport): Report {
  const { tests, errors } = saved;
  const files = completeFiles(saved);
  const stop = saved.stop ?? (saved.interrupted ? { cause: 'interrupted' as const, message: 'interrupted' } : null);
  const red = stop !== null || errors.length > 0 || tests.some((test) => failsRun(test.status));
  return {
    ...saved,
    version: REPORT_VERSION,
    summary: summarize(tests, saved.summary.durationMs),
    files,
    run: { ...saved.run, fileCount: saved.run.fileCount || files.length },
    stop,
    exitCode: red && saved.exitCode === EXIT.ok ? EXIT.failed : saved.exitCode,
  };
}

/** Reads what `--reporter json` wrote, which may have come from anywhere. `name` is the path as the user gave it. */
export function readSavedReport(name: string, cwd: string): Report {
  const refusal = (problem: string): UsageError => new UsageError(escapeControls(`${name}: ${problem}`));
  let data: unknown;
  try {
    data = JSON.parse(readText(resolve(cwd, name)));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') throw refusal('there is no such file');
    throw refusal(error instanceof SyntaxError ? `this is not whole JSON (${message})` : `cannot be read: ${message}`);
  }
  if (typeof data !== 'object' || data === null || !('version' in data)) {
    throw refusal('this is not an Evergreen report: it has no "version". Save one with --reporter json=PATH');
  }
  if (isDeeperThan(data, MAX_DEPTH)) throw refusal(`this report is nested more than ${MAX_DEPTH} levels deep`);
  if (data.version !== REPORT_VERSION) {
    const found = clip(JSON.stringify(data.version));
    throw refusal(`this report has version ${found}, and this Evergreen reads only version ${REPORT_VERSION}`);
  }
  const checked = v.safeParse(savedReportSchema, data, { abortEarly: true });
  if (!checked.success) throw refusal(`this is not a valid report: ${describeIssue(checked.issues[0])}`);
  return toReport(checked.output);
}
