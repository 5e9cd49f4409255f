import { count, escapeString, shorten, showInvisible, wholeIndex } from './characters.ts';
import { isAsymmetric, isError, className, orElse, read, readString } from './reading.ts';
import { atomText, brackets, bytesOf, extraKeysOf, itemAt, keysOf, kindOf, peek, type Kind } from './shape.ts';

const MAX_DEPTH = 8;
/** With less room than this, what is left of a value is only counted. */
const LEAST_ROOM = 12;

type Entry = (room: number) => string;

function formatString(text: string, room: number): string {
  const fits = Math.max(room, LEAST_ROOM * 2);
  if (text.length <= fits) return `'${escapeString(text)}'`;
  const tail = `...' (${text.length} characters)`;
  const kept = Math.max(fits - tail.length, LEAST_ROOM);
  if (kept + tail.length >= text.length) return `'${escapeString(text)}'`;
  return `'${escapeString(text.slice(0, wholeIndex(text, kept)))}${tail}`;
}

export function formatKey(key: string | symbol): string {
  if (typeof key === 'symbol') return `[${atomText(key)}]`;
  return /^(?:[A-Za-z_$][\w$]{0,60}|\d{1,15})$/.test(key) ? key : formatString(key, 60);
}

function formatBytes(value: object, room: number): string {
  const bytes = bytesOf(value);
  const shown = bytes.subarray(0, Math.max(4, Math.floor((room - 30) / 3)));
  const rest = shown.length < bytes.length ? ` ... ${count(bytes.length, 'byte')}` : '';
  return `${className(value)} <${shown.toString('hex').replace(/..(?!$)/g, '$& ')}${rest}>`;
}

function formatMatcher(matcher: object, room: number, parents: object[]): string {
  const name = orElse(() => String(matcher), 'Matcher');
  const sample = read(matcher, 'sample');
  if (name === 'Any') return `Any<${readString(sample, 'name')}>`;
  const samples = read(matcher, 'precision') === undefined ? [sample] : [sample, read(matcher, 'precision')];
  const shown = samples.filter((item) => item !== undefined).map((item) => format(item, room - name.length, parents));
  return shown.length > 0 ? `${name}(${shown.join(', ')})` : name;
}

function* properties(value: object, keys: (string | symbol)[], parents: object[]): Iterable<Entry> {
  for (const key of keys) {
    const label = `${formatKey(key)}: `;
    yield (room) => label + format(peek(value, key), room - label.length, parents);
  }
}

function* items(value: object, kind: Kind, parents: object[]): Iterable<Entry> {
  if (kind === 'map') {
    for (const [key, item] of Map.prototype.entries.call(value)) {
      yield (room) => `${format(key, room / 2, parents)} => ${format(item, room - LEAST_ROOM, parents)}`;
    }
  } else if (kind === 'set') {
    for (const item of Set.prototype.values.call(value)) yield (room) => format(item, room, parents);
  } else {
    const list = value as unknown[];
    for (let index = 0; index < list.length; index++) yield (room) => format(itemAt(list, index), room, parents);
    yield* properties(list, extraKeysOf(list), parents);
  }
}

function join(entries: Iterable<Entry>, size: number, room: number): string {
  const parts: string[] = [];
  let left = room;
  for (const entry of entries) {
    // The last entry is often shorter than the words that would stand for it.
    const text = left >= LEAST_ROOM || parts.length >= size - 1 ? entry(left) : undefined;
    if (text === undefined || (left < LEAST_ROOM && text.length > LEAST_ROOM * 2)) {
      parts.push(parts.length > 0 && size > parts.length ? `... ${size - parts.length} more` : '...');
      break;
    }
    parts.push(text);
    left -= text.length + 2;
  }
  return parts.join(', ');
}

function formatError(error: Error, room: number, parents: object[]): string {
  const name = showInvisible(readString(error, 'name') ?? 'Error');
  const keys = keysOf(error).filter((key) => key !== 'name' && key !== 'message');
  const message = readString(error, 'message') ?? '';
  const head = `${name}(${message ? formatString(message, keys.length > 0 ? room / 3 : room - name.length) : ''})`;
  if (keys.length === 0) return head;
  return `${head} { ${join(properties(error, keys, parents), keys.length, room - head.length)} }`;
}

function formatObject(value: object, kind: Kind, room: number, parents: object[]): string {
  if (isAsymmetric(value)) return formatMatcher(value, room, parents);
  if (isError(value)) return formatError(value, room, parents);
  const [open, close] = brackets(value, kind);
  const keys = kind === 'record' ? keysOf(value) : undefined;
  const size = keys?.length ?? Number(read(value, kind === 'list' ? 'length' : 'size'));
  const entries = keys ? properties(value, keys, parents) : items(value, kind, parents);
  const inside = parents.length > MAX_DEPTH && size > 0 ? '...' : join(entries, size, room - open.length - 2);
  return kind === 'list' || inside === '' ? `${open}${inside}${close}` : `${open} ${inside} ${close}`;
}

function format(value: unknown, room: number, parents: object[]): string {
  if (typeof value === 'string') return formatString(value, room);
  try {
    const kind = kindOf(value);
    if (kind === 'atom') return shorten(atomText(value), Math.max(room, 40));
    const object = value as object;
    if (kind === 'bytes') return formatBytes(object, room);
    return parents.includes(object) ? '[Circular]' : formatObject(object, kind, room, [...parents, object]);
  } catch {
    return '[unreadable object]';
  }
}

/** A value on one line of at most `maxLength` characters. It calls no getter and no `toJSON`, and never throws. */
export function formatValue(value: unknown, maxLength = 100): string {
  let text = format(value, maxLength, []);
  // Closing brackets and counts come on top of the room that was given.
  for (let room = maxLength - LEAST_ROOM; text.length > maxLength && room > 0; room = Math.floor(room * 0.8)) {
    text = format(value, room, []);
  }
  return shorten(text, maxLength);
}
