// Fills a row into the title of an `each`, as each runner does: ids and snapshot keys depend on the exact text.
import { format, inspect } from 'node:util';
import type { Rules } from '../protocol/dialects.ts';
import { jestTitles } from './jest-titles.ts';

type Formatter = (template: string, values: unknown[], index: number) => string;

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function valueAt(start: unknown, path: string[]): unknown {
  return path.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], start);
}

function isPrimitive(value: unknown): boolean {
  return Object(value) !== value;
}

function oneLine(value: unknown): string {
  return isPrimitive(value) ? format('%s', value) : inspect(value, { breakLength: Infinity, compact: true });
}

const evergreen: Formatter = (template, values, index) => {
  const [first] = values;
  let next = 0;
  return template.replace(/%[sdifjoOp#$%]|\$(?:#|[\p{ID_Continue}]+(?:\.\p{ID_Continue}+)*)/gu, (token) => {
    if (token === '%%') return '%';
    if (token === '%#' || token === '$#') return String(index);
    if (token === '%$') return String(index + 1);
    if (token.startsWith('$')) {
      const path = token.slice(1).split('.');
      const holder = isRecord(first) && (path[0] as string) in first ? first : /^\$\d/.test(token) ? values : null;
      return holder && (path[0] as string) in holder ? oneLine(valueAt(holder, path)) : token;
    }
    if (next >= values.length) return token;
    const value = values[next++];
    if (token === '%s') return value instanceof Error ? String(value) : oneLine(value);
    return /[oOp]/.test(token) ? inspect(value, { breakLength: Infinity, compact: true }) : format(token, value);
  });
};

const vitest: Formatter = (template, values, index) => {
  const display = require('@vitest/utils/display') as typeof import('@vitest/utils/display');
  const [first] = values;
  let next = 0;
  return template.replace(/%[sdjifoOc#$%]|\$[$\p{ID_Continue}.]+/gu, (token) => {
    if (token === '%#') return String(index);
    if (token === '%$') return String(index + 1);
    if (token === '%%') return '%';
    if (token.startsWith('%')) {
      const value = values[next++];
      return token === '%f' && Object.is(value, -0) ? '-0' : display.format(token, value);
    }
    const key = token.slice(1);
    const isPosition = /^\d+$/.test(key);
    if (!isRecord(first) && !isPosition) return token;
    const named = isRecord(first) ? valueAt(first, key.split('.')) : undefined;
    return display.objDisplay(named === undefined && isPosition ? values[Number(key)] : named, { truncate: 40 });
  });
};

/** The title of each row of a table. `isTagged` says that it was written as a template. */
export function titlesOf(style: Rules['titles'], template: string, rows: unknown[], isTagged: boolean): string[] {
  if (style === 'jest') return jestTitles(template, rows, isTagged);
  const spreads = style === 'vitest' || rows.every((row) => Array.isArray(row));
  const fill = style === 'vitest' ? vitest : evergreen;
  return rows.map((row, index) => fill(template, Array.isArray(row) && spreads ? row : [row], index));
}
