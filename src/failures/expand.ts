import { formatKey, formatValue } from './format.ts';
import { isAsymmetric } from './reading.ts';
import { cut, row, type Rows, type Sign } from './rows.ts';
import { brackets, itemAt, keysOf, kindOf, peek } from './shape.ts';
import type { Surround } from './diff-text.ts';
import type { Limits } from './limits.ts';

/** A value that fits in this many characters is not spread over lines. */
const ONE_LINE = 72;
const MAX_LEVELS = 4;

function* entriesOf(value: object): Iterable<[label: string, item: unknown]> {
  const kind = kindOf(value);
  if (kind === 'record') for (const key of keysOf(value)) yield [`${formatKey(key)}: `, peek(value, key)];
  else if (kind === 'set') for (const item of value as Set<unknown>) yield ['', item];
  else if (kind === 'map') for (const [key, item] of value as Map<unknown, unknown>) yield [mapLabel(key), item];
  else for (let index = 0; index < (value as unknown[]).length; index++) yield ['', itemAt(value as unknown[], index)];
}

export function mapLabel(key: unknown): string {
  return `${formatValue(key, 60)} => `;
}

function* spread(sign: Sign, value: unknown, { depth, before, after }: Surround, width: number, levels: number): Rows {
  const kind = kindOf(value);
  const text = formatValue(value, width);
  if (text.length <= ONE_LINE || levels === 0 || kind === 'atom' || kind === 'bytes' || isAsymmetric(value)) {
    return yield row(sign, depth, before + text + after);
  }
  const [open, close] = brackets(value as object, kind);
  yield row(sign, depth, before + open);
  for (const [label, item] of entriesOf(value as object)) {
    yield* spread(sign, item, { depth: depth + 1, before: label, after: ',' }, width, levels - 1);
  }
  yield row(sign, depth, close + after);
}

/** A whole value over several lines. It takes only a share of a diff, so that what follows it is still seen. */
export function expand(sign: Sign, value: unknown, around: Surround, limits: Limits): Rows {
  const rows = spread(sign, value, around, limits.value, MAX_LEVELS);
  return cut(rows, Math.floor(limits.lines / 3), row(sign, around.depth + 1, `... cut${limits.advice}`));
}
