import { compileFunction } from 'node:vm';
import naturalCompare from 'natural-compare';
import { noteFileUse } from '../../host/file-use.ts';
import { fs } from '../../host/originals.ts';
import type { Rules } from '../../protocol/dialects.ts';
import { SourceError } from '../../protocol/errors.ts';
import { escapeTemplate } from './serialize.ts';
import { readUserFile, type UserFile, withLineEnds, writeUserFile } from './user-file.ts';

export type Style = Rules['snapshots'];

/** A `.snap` file as it was when the test file began. */
export interface SnapFile {
  path: string;
  /** A file that another runner wrote keeps that runner's keys, whatever the dialect. */
  style: Style;
  entries: Map<string, string>;
  saved: UserFile | undefined;
  /** Why it cannot be read. Only `-u` may replace such a file. */
  broken?: Error;
}

const HEADERS: Record<Style, string> = {
  evergreen: '// Evergreen Snapshot v1',
  vitest: '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html',
  jest: '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing',
};
const HEADER = /^\/\/ (Evergreen|Vitest|Jest) Snapshot v.*/;

function parse({ path, text }: UserFile): Map<string, string> {
  const exports: Record<string, unknown> = Object.create(null);
  try {
    compileFunction(text, ['exports'], { filename: path })(exports);
  } catch (error) {
    const line = Number(/:(\d+)$/m.exec(String((error as Error).stack))?.[1] ?? 1);
    const message = `this snapshot file cannot be read (${(error as Error).message}). Repair it, or write it anew with -u.`;
    throw new SourceError('SnapshotError', message, { path, line, column: 1 });
  }
  return new Map(Object.entries(exports).map(([key, value]) => [key, String(value)]));
}

export function readSnapFile(path: string, style: Style): SnapFile {
  const snap: SnapFile = { path, style, entries: new Map(), saved: undefined };
  try {
    snap.saved = readUserFile(path);
    if (snap.saved === undefined) return snap;
    snap.style = (HEADER.exec(snap.saved.text)?.[1]?.toLowerCase() as Style | undefined) ?? style;
    snap.entries = parse(snap.saved);
  } catch (error) {
    snap.broken = error as Error;
  }
  return snap;
}

/** A change to null removes that snapshot. */
export function changeSnapFile(before: SnapFile, changes: Map<string, string | null>): void {
  // Another suite may have run other tests of the same file meanwhile.
  const { path, style, saved, entries } = readSnapFile(before.path, before.style);
  for (const [key, text] of changes) {
    if (text === null) entries.delete(key);
    else entries.set(key, text.includes('\n') ? `\n${text}\n` : text);
  }
  if (entries.size === 0) {
    noteFileUse(path, 'write');
    if (saved) fs.unlinkSync(path);
    return;
  }
  const blocks = [...entries.keys()]
    .sort(naturalCompare)
    .map((key) => `exports[\`${escapeTemplate(key)}\`] = \`${escapeTemplate(entries.get(key) as string)}\`;`);
  const header = HEADER.exec(saved?.text ?? '')?.[0] ?? HEADERS[style];
  writeUserFile(path, withLineEnds(`${[header, ...blocks].join('\n\n')}\n`, saved), saved);
}
