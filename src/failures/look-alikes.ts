// Says how two values differ where their printed forms do not.
import { codePoint, isInvisible } from './characters.ts';
import { commonStart } from './diff-text.ts';
import type { Pair } from './difference.ts';
import { formatValue } from './format.ts';
import { className, isAsymmetric, isObject, orElse, read } from './reading.ts';
import { HOLE, kindOf } from './shape.ts';

const MAX_ITEMS = 1000;

function stringHint(expected: string, received: string): string | undefined {
  const at = commonStart(expected, received);
  const [wanted = '', found = ''] = [expected, received].map((text) => Array.from(text.slice(at, at + 2))[0]);
  if (expected.replaceAll('\r\n', '\n') === received.replaceAll('\r\n', '\n')) {
    return 'the strings differ only in their line endings (\\r\\n and \\n)';
  }
  if (expected.normalize() === received.normalize()) {
    return 'the strings differ only in Unicode normalization: the same letters are made of other code points';
  }
  const isOdd = (character: string): boolean =>
    character > '~' || (isInvisible(character) && !/[\n\t]/.test(character));
  if (isOdd(wanted) || isOdd(found)) {
    const name = (character: string): string =>
      character === ''
        ? 'the end'
        : `${isInvisible(character) && character > '~' ? 'the invisible ' : ''}${codePoint(character)}`;
    return `at index ${at}, expected ${name(wanted)} and received ${name(found)}`;
  }
  const isSpacing = expected.replace(/\s+/g, '') === received.replace(/\s+/g, '');
  return isSpacing ? 'the strings differ only in white space' : undefined;
}

function prototypeHint(expected: object, received: object): string | undefined {
  if (Object.getPrototypeOf(expected) === Object.getPrototypeOf(received)) return undefined;
  const [wanted, found] = [className(expected), className(received)];
  if (wanted === found) return `the prototypes differ, though both are named ${wanted}: is it defined or loaded twice?`;
  return `the prototypes differ: expected ${wanted ?? 'none'}, received ${found ?? 'none'}`;
}

function typeOf(value: unknown): string {
  return value === null ? 'null' : isObject(value) ? (className(value) ?? 'object') : typeof value;
}

/** For the first pair of parts that differ. */
export function lookAlikeHint({ expected, received }: Pair): string | undefined {
  if (expected === HOLE || received === HOLE || isAsymmetric(expected)) return undefined;
  if (typeof expected === 'string' && typeof received === 'string') return stringHint(expected, received);
  const kind = kindOf(expected);
  if (kind !== 'atom' && kind === kindOf(received)) return prototypeHint(expected as object, received as object);
  const [wanted, found] = [expected, received].map((value) => (typeof value === 'string' ? value : formatValue(value)));
  if (wanted?.includes('...') || wanted?.replace(/n$/, '') !== found?.replace(/n$/, '')) return undefined;
  const [wantedType, foundType] = [typeOf(expected), typeOf(received)];
  if (wantedType !== foundType) return `the types differ: expected ${wantedType}, received ${foundType}`;
  return `they print alike, but are not the same ${typeof expected}`;
}

function firstItems(value: unknown): unknown[] {
  const items: unknown[] = [];
  // An iterator would be used up.
  if (read(value, 'next') !== undefined) return items;
  for (const item of value as Iterable<unknown>) if (items.push(item) >= MAX_ITEMS) break;
  return items;
}

/** For two values in which no difference can be seen: what they tell of themselves may show one. */
export function hiddenState(expected: unknown, received: unknown): { by: string; pair: Pair } | undefined {
  const views: Record<string, (value: unknown) => unknown> = {
    'toJSON()': (value) => (read(value, 'toJSON') as () => unknown).call(value),
    iteration: firstItems,
    'toString()': (value) => (value as object).toString(),
  };
  for (const [by, view] of Object.entries(views)) {
    const pair = orElse(() => ({ expected: view(expected), received: view(received) }), undefined);
    if (pair && formatValue(pair.expected, 2000) !== formatValue(pair.received, 2000)) return { by, pair };
  }
  return undefined;
}
