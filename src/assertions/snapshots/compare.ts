// Compares a value with its snapshot, and decides whether the snapshot is to be written.
import { dirname, resolve } from 'node:path';
import { MisuseError } from '../../protocol/errors.ts';
import type { Attempt } from '../../tree/current.ts';
import { file } from '../state.ts';
import { locateInline, unindent } from './inline.ts';
import { serialize, withLineFeeds } from './serialize.ts';
import { currentSession, type Use } from './session.ts';
import { readUserFile, withLineEnds } from './user-file.ts';

export interface SnapshotResult {
  pass: boolean;
  /** What to call the snapshot in a message. */
  label: string;
  actual: string;
  /** Undefined when there is no snapshot. */
  expected: string | undefined;
  /** Another call wants different text in the same place. */
  conflict?: true;
}

function outcomeOf(attempt: Attempt | undefined, actual: string, expected: string | undefined): Use['outcome'] {
  if (actual === expected) return 'matched';
  const { update } = currentSession();
  if (attempt?.expectsFailure || update === 'none') return 'failed';
  return expected === undefined ? 'written' : update === 'all' ? 'updated' : 'failed';
}

export function compareEntry(attempt: Attempt | undefined, use: Use, value: unknown): SnapshotResult {
  const session = currentSession();
  if (session.snap.broken && session.update !== 'all') throw session.snap.broken;
  const key = session.keyOf(use);
  use.target = { kind: 'entry', key };
  const text = serialize(value);
  const [actual, expected] = [text.trim(), session.snap.entries.get(key)?.trim()];
  use.outcome = outcomeOf(attempt, actual, expected);
  if (use.outcome !== 'matched') use.text = text;
  return { pass: use.outcome !== 'failed', label: `the snapshot \`${key}\``, actual, expected };
}

/** One place holds one text: a second call that reaches it must agree with the first. */
function settleShared(where: string, use: Use, outcome: Use['outcome'], result: SnapshotResult): SnapshotResult {
  const first = currentSession().claim(where, use);
  if (first.text !== use.text) return { ...result, pass: false, expected: first.text, conflict: true };
  use.outcome = first === use ? outcome : 'matched';
  return result;
}

export interface InlineRequest {
  snapshot: string | undefined;
  /** The arguments of the call that come before the snapshot. */
  leading: number;
  site: Error | undefined;
}

export function compareInline(
  attempt: Attempt | undefined,
  use: Use,
  value: unknown,
  request: InlineRequest,
): SnapshotResult {
  const session = currentSession();
  const actual = serialize(value).trim();
  const expected = request.snapshot === undefined ? undefined : unindent(request.snapshot).trim();
  const outcome = outcomeOf(attempt, actual, expected);
  const result = { pass: outcome !== 'failed', label: 'the inline snapshot', actual, expected };
  // Under -u a snapshot that matches needs its place too, lest another call from a loop overwrite it.
  const needsPlace = outcome !== 'failed' && (outcome !== 'matched' || session.update === 'all');
  const place = needsPlace ? locateInline(request.site ?? new Error(), request.leading, session.parsed) : undefined;
  if (place) {
    Object.assign(use, { text: actual, target: { kind: 'inline', place } });
    return settleShared(`${place.index} ${place.path}`, use, outcome, result);
  }
  if (needsPlace && outcome !== 'matched') {
    throw new MisuseError(
      'The inline snapshot cannot be written, for its call was not found in the source. ' +
        'Call the matcher by its name, in a file of the project.',
    );
  }
  use.outcome = outcome;
  return result;
}

export function compareFile(attempt: Attempt | undefined, use: Use, value: unknown, name: string): SnapshotResult {
  const path = resolve(dirname(file.path), name);
  if (path === currentSession().snap.path) {
    throw new MisuseError(
      `toMatchFileSnapshot cannot use ${name}, where toMatchSnapshot keeps its own. Choose another name.`,
    );
  }
  const saved = readUserFile(path);
  // A byte-order mark belongs to the file's encoding, and is dropped when that is read.
  const text = typeof value === 'string' ? value : serialize(value);
  const actual = text.replace(/^\ufeff/, '');
  // Git may have changed the file's line ends. Where the value has its own, they count.
  const isExact = actual.includes('\r');
  const expected = saved && (isExact ? saved.text : withLineFeeds(saved.text));
  const outcome = outcomeOf(attempt, actual, expected);
  const result = { pass: outcome !== 'failed', label: `the snapshot in ${name}`, actual, expected };
  if (outcome === 'failed') return result;
  const written = saved?.encoding.bom ? actual : text;
  Object.assign(use, { text: isExact ? written : withLineEnds(written, saved), target: { kind: 'file', path, saved } });
  return settleShared(path, use, outcome, result);
}
