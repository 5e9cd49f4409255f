// How a value is laid out, for the one-line form and for diffs alike.
import { inspect, types } from 'node:util';
import { showInvisible } from './characters.ts';
import { className, enumerableKeys, isError, isPlain, orElse, read, readString } from './reading.ts';

export type Kind = 'atom' | 'bytes' | 'list' | 'set' | 'map' | 'record';

/** Stands for an empty place in a sparse array. */
export const HOLE = Symbol('hole');

const GETTER = Symbol('getter');

const CUSTOM_INSPECT = Symbol.for('nodejs.util.inspect.custom');

function isDomNode(value: object): boolean {
  return 'nodeType' in value && 'cloneNode' in value;
}

function isAtom(value: object): boolean {
  if (types.isDate(value) || types.isRegExp(value) || types.isBoxedPrimitive(value)) return true;
  if (types.isPromise(value) || types.isWeakMap(value) || types.isWeakSet(value) || isDomNode(value)) return true;
  // The environment holds secrets, and reports get shared.
  if (value === process.env || value === globalThis) return true;
  return CUSTOM_INSPECT in value && !isError(value) && Object.keys(value).length === 0;
}

export function kindOf(value: unknown): Kind {
  if (typeof value !== 'object' || value === null) return 'atom';
  if (Array.isArray(value)) return 'list';
  // The questions below each cross into Node, and a large value asks them millions of times.
  if (isPlain(value) && value !== globalThis && value !== process.env && !(CUSTOM_INSPECT in value)) return 'record';
  if (types.isUint8Array(value) || types.isAnyArrayBuffer(value) || types.isDataView(value)) return 'bytes';
  if (types.isTypedArray(value)) return 'list';
  if (types.isSet(value)) return 'set';
  if (types.isMap(value)) return 'map';
  return isAtom(value) ? 'atom' : 'record';
}

export function bytesOf(value: unknown): Buffer {
  if (types.isAnyArrayBuffer(value)) return Buffer.from(value);
  const view = value as ArrayBufferView;
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

/** A getter may count its calls, or change what it belongs to, so it is only named. */
export function peek(owner: object, key: string | symbol): unknown {
  const property = Object.getOwnPropertyDescriptor(owner, key);
  return property && !('value' in property) ? GETTER : read(owner, key);
}

export function itemAt(list: ArrayLike<unknown>, index: number): unknown {
  const item = list[index];
  return item !== undefined || index in list ? item : HOLE;
}

/** The keys that count: the enumerable ones, and what an error keeps out of sight. */
export function keysOf(value: object): (string | symbol)[] {
  const keys = enumerableKeys(value);
  if (!isError(value)) return keys;
  const hidden = ['cause', 'errors'].filter((key) => Object.hasOwn(value, key));
  const name = read(value, 'name') === className(value) ? [] : ['name'];
  return [...new Set([...name, 'message', ...hidden, ...keys.filter((key) => key !== 'stack' && key !== 'name')])];
}

/** Properties of an array beside its items, such as those of a regular expression's match. */
export function extraKeysOf(list: ArrayLike<unknown>): (string | symbol)[] {
  if (!Array.isArray(list) || list.length > 1000) return [];
  return enumerableKeys(list).filter((key) => typeof key === 'symbol' || !/^\d+$/.test(key));
}

export function brackets(value: object, kind: Kind): [open: string, close: string] {
  const name = className(value);
  const [plain, open, close] = kind === 'list' ? ['Array', '[', ']'] : ['Object', '{', '}'];
  return [name === plain ? open : `${showInvisible(name ?? '[null prototype]')} ${open}`, close];
}

function functionText(value: object): string {
  const isMock = read(value, '_isMockFunction') === true;
  const name = isMock
    ? orElse(() => (value as { getMockName(): string }).getMockName(), '')
    : readString(value, 'name');
  const word = isMock ? 'Mock' : Function.prototype.toString.call(value).startsWith('class') ? 'class' : 'Function';
  return name ? `[${word} ${name}]` : `[${word}]`;
}

function objectText(value: object): string {
  if (value === process.env) return '[process.env]';
  if (value === globalThis) return '[globalThis]';
  if (types.isDate(value)) return orElse(() => Date.prototype.toISOString.call(value), 'Invalid Date');
  if (types.isPromise(value)) {
    const state = /^[^{]*\{\s*(<pending>|<rejected>)/.exec(inspect(value, { depth: 0, customInspect: false }));
    return `Promise { ${state?.[1] ?? '<resolved>'} }`;
  }
  if (isDomNode(value)) {
    return (
      readString(value, 'outerHTML') ?? `${readString(value, 'nodeName')} ${read(value, 'nodeValue') ?? ''}`.trim()
    );
  }
  const href = readString(value, 'href');
  if (href !== undefined) return `${className(value)} { ${href} }`;
  return inspect(value, { depth: 2, breakLength: Infinity, compact: true });
}

/** The text of any atom but a string. */
export function atomText(value: unknown): string {
  if (value === HOLE) return '<empty>';
  if (value === GETTER) return '[Getter]';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return showInvisible(functionText(value));
  if (typeof value === 'object' && value !== null) return showInvisible(objectText(value));
  return Object.is(value, -0) ? '-0' : showInvisible(String(value));
}
