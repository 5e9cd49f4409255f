import { align } from './align.ts';
import { diffBytes } from './diff-bytes.ts';
import { changedLine, diffText, isMultiLine, type Surround } from './diff-text.ts';
import { isOtherClass, isSame, pairKeys, propertyPair, sharedKeys, type Mode, type Pair } from './difference.ts';
import { expand, mapLabel } from './expand.ts';
import { formatKey, formatValue } from './format.ts';
import type { Limits } from './limits.ts';
import { isAsymmetric, isObject, read } from './reading.ts';
import { folded, row, type Rows } from './rows.ts';
import { atomText, brackets, bytesOf, HOLE, itemAt, kindOf, type Kind } from './shape.ts';

export interface Diffing {
  mode: Mode;
  limits: Limits;
  /** The received objects that are open around this one. */
  parents: unknown[];
  /** Expected parts, and the received ones that they are already known to differ from. */
  differing: Map<unknown, unknown>;
}

interface Entry extends Pair {
  /** The key of a property or of a Map's entry. */
  name: unknown;
}

const MAX_DEPTH = 12;
/** Inside a structure, shorter strings are read at a glance and need no pointer. */
const SHORT_STRING = 16;
const CONTEXT_LENGTH = 80;

const inside = (depth: number, before = ''): Surround => ({ depth: depth + 1, before, after: ',' });

const NOUNS = { map: 'entry', set: 'item' } as Partial<Record<Kind, string>>;

function labelOf({ name }: Entry, kind: Kind): string {
  return kind === 'set' ? '' : kind === 'map' ? mapLabel(name) : `${formatKey(name as string | symbol)}: `;
}

/** Saves walking a large value again at each level on the way to its first difference. */
function isEqual(expected: unknown, received: unknown, { mode, differing }: Diffing): boolean {
  return (!differing.has(expected) || differing.get(expected) !== received) && isSame(expected, received, mode);
}

function* diffEntries(entries: Entry[], depth: number, kind: Kind, diffing: Diffing): Rows {
  const noun = NOUNS[kind] ?? 'property';
  const textOf = (entry: Entry): string =>
    `${labelOf(entry, kind)}${formatValue(entry.received === HOLE ? undefined : entry.received, CONTEXT_LENGTH)},`;
  let from = 0;
  for (let index = 0; index <= entries.length; index++) {
    const entry = entries[index];
    const lacking = diffing.mode === 'subset' && entry?.received === HOLE && entry.expected === undefined;
    if (entry && !lacking && isEqual(entry.expected, entry.received, diffing)) continue;
    const start = from;
    const stretch = { length: index - start, first: start === 0, last: !entry, depth: depth + 1, noun };
    yield* folded(stretch, (at) => textOf(entries[start + at] as Entry));
    from = index + 1;
    if (!entry) return;
    const around = inside(depth, labelOf(entry, kind));
    if (entry.expected === HOLE) yield* expand('+', entry.received, around, diffing.limits);
    else if (entry.received === HOLE) yield* expand('-', entry.expected, around, diffing.limits);
    else yield* diffValues(entry, around, diffing);
  }
}

function* diffList(expected: unknown[], received: unknown[], depth: number, diffing: Diffing): Rows {
  const same = (a: number, b: number): boolean => isEqual(itemAt(expected, a), itemAt(received, b), diffing);
  const runs = align(expected.length, received.length, same);
  for (const run of runs) {
    const pairAt = (index: number): Pair => ({
      expected: itemAt(expected, run.expected + index),
      received: itemAt(received, run.received + index),
    });
    if (run.same) {
      const stretch = { length: run.added, first: run === runs[0], last: run === runs.at(-1), depth: depth + 1 };
      yield* folded({ ...stretch, noun: 'item' }, (index) => `${formatValue(pairAt(index).received, CONTEXT_LENGTH)},`);
      continue;
    }
    for (let index = 0; index < Math.max(run.removed, run.added); index++) {
      if (index >= run.added) yield* expand('-', pairAt(index).expected, inside(depth), diffing.limits);
      else if (index >= run.removed) yield* expand('+', pairAt(index).received, inside(depth), diffing.limits);
      else yield* diffValues(pairAt(index), inside(depth), diffing);
    }
  }
}

function collectionEntries({ expected, received }: Pair, kind: Kind, mode: Mode): Entry[] {
  const { matched, missing, extra } = pairKeys(expected, received, mode);
  const valueIn = (owner: unknown, key: unknown): unknown =>
    kind === 'set' || key === HOLE ? key : (owner as Map<unknown, unknown>).get(key);
  const keys = [...matched, ...missing.map((key) => [key, HOLE]), ...extra.map((key) => [HOLE, key])];
  return keys.map(([wanted, found]) => ({
    name: found === HOLE ? wanted : found,
    expected: valueIn(expected, wanted),
    received: valueIn(received, found),
  }));
}

function* diffContents(pair: Pair, kind: Kind, depth: number, diffing: Diffing): Rows {
  const { mode } = diffing;
  const [expected, received] = [pair.expected, pair.received] as [unknown[], unknown[]];
  if (kind === 'bytes') return yield* diffBytes(bytesOf(expected), bytesOf(received), depth + 1);
  if (kind === 'map' || kind === 'set') {
    return yield* diffEntries(collectionEntries(pair, kind, mode), depth, kind, diffing);
  }
  if (kind === 'list') yield* diffList(expected, received, depth, diffing);
  const keys = sharedKeys(expected, received, mode);
  const entries = keys.map((key) => ({ ...propertyPair(pair, key, mode), name: key }));
  yield* diffEntries(entries, depth, kind, diffing);
}

/** `objectContaining` is opened up, so that only the properties that it did not find are marked. */
function opened({ expected, received }: Pair): Pair | undefined {
  const sample = read(expected, 'sample');
  if (String(expected) !== 'ObjectContaining' || !isObject(sample) || kindOf(received) !== 'record') return undefined;
  const keys = Object.keys(sample).filter((key) => key in (received as object));
  return { expected: { ...sample }, received: Object.fromEntries(keys.map((key) => [key, read(received, key)])) };
}

/** The rows for two values that are known to differ. */
export function* diffValues(given: Pair, around: Surround, diffing: Diffing): Rows {
  const pair = (isAsymmetric(given.expected) && opened(given)) || given;
  const { expected, received } = pair;
  const { depth, before, after } = around;
  if (typeof expected === 'string' && typeof received === 'string') {
    const isShort = depth > 0 && Math.max(expected.length, received.length) <= SHORT_STRING;
    if (!isShort || isMultiLine(expected, received)) return yield* diffText(expected, received, around);
  }
  const kind = kindOf(expected);
  if (kind === 'atom' && kindOf(received) === 'atom' && isObject(expected) && isObject(received)) {
    // An element or a URL can be long, with the difference far in.
    const [wanted, found] = [atomText(expected), atomText(received)];
    if (wanted !== found && wanted.length > CONTEXT_LENGTH) return yield* changedLine(wanted, found, around, String);
  }
  if (kind === 'atom' || kind !== kindOf(received) || isAsymmetric(expected)) {
    yield* expand('-', expected, around, diffing.limits);
    return yield* expand('+', received, around, diffing.limits);
  }
  if (diffing.parents.includes(received)) return yield row(' ', depth, `${before}[Circular]${after}`);
  if (depth >= MAX_DEPTH) return yield row(' ', depth, `${before}... differs further in${after}`);
  const [open, close] = brackets(received as object, kind);
  const [wantedOpen] = brackets(expected as object, kind);
  if (isOtherClass(pair, diffing.mode) && open !== wantedOpen) {
    yield* [row('-', depth, before + wantedOpen), row('+', depth, before + open)];
  } else yield row(' ', depth, before + open);
  yield* diffContents(pair, kind, depth, { ...diffing, parents: [...diffing.parents, received] });
  yield row(' ', depth, close + after);
}
