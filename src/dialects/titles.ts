// Fills a row into the title of an `each`, as each runner does: ids and snapshot keys depend on the exact text.
import { format, inspect } from 'node:util';
import type { Rules } from '../protocol/dialects.ts';
import { jestTitles } from './jest-titles.ts';

type Formatter = (template: string, values: unknown[], index: number) => string;

interface TableForm {
  isTagged: boolean;
  /** It is a `for`. */
  isWhole: boolean;
}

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

/** The title of each row of a table. `isTagged` says that it was written as a template. */
export function titlesOf(rules: Rules, template: string, rows: unknown[], form: TableForm): string[] {
  if (rules.titles === 'jest') return jestTitles(template, rows, form.isTagged);
  if (rules.titles === 'vitest') {
    const { vitestTitle } = require('./vitest-titles.ts') as typeof import('./vitest-titles.ts');
    const valuesOf = (row: unknown): unknown[] =>
      Array.isArray(row) ? row : form.isWhole ? [row ?? []].flat() : [row];
    return rows.map((row, index) => vitestTitle(template, valuesOf(row), index, rules.vitest));
  }
  const spreads = rows.every((row) => Array.isArray(row));
  return rows.map((row, index) => evergreen(template, spreads ? (row as unknown[]) : [row], index));
}
