// Jest's titles for `each`, quirks and all: ids and snapshot keys depend on the exact text.
import { format } from 'node:util';

const PLACEHOLDER = /%[#Odfijops]/;
/** Holds the place of a percent sign that is only text. */
const PERCENT = '\u{F8FF}percent\u{F8FF}';

/** Node 20 keeps bookkeeping of its own on each promise, which is no part of a title. */
const PROMISES = { test: (value: unknown) => value instanceof Promise, serialize: () => 'Promise {}' };

function pretty(value: unknown): string {
  const library = require('@vitest/pretty-format') as typeof import('@vitest/pretty-format');
  return library.format(value, { maxDepth: 1, min: true, plugins: [PROMISES] });
}

/** Follows own keys as far as they go; what is left of the path is dropped. */
function follow(start: unknown, path: string[]): unknown {
  let value = start;
  for (const key of path) {
    if (value === null || value === undefined || !Object.hasOwn(value, key)) break;
    value = (value as Record<string, unknown>)[key];
  }
  return value;
}

function fillNames(template: string, row: object, index: number): string {
  const keys = Object.keys(row).map((key) => key.replace(/\W/g, '\\$&'));
  return template
    .replace(new RegExp(`\\$(?:${keys.join('|')})[.\\w]*`, 'g'), (name) => {
      const value = follow(row, name.slice(1).split('.'));
      return Object(value) === value ? pretty(value) : String(value);
    })
    .replace('$#', String(index));
}

function fillPositions(template: string, values: unknown[], index: number): string {
  let title = template
    .replaceAll('%%', PERCENT)
    .replace('%#', String(index))
    .replace('%$', String(index + 1));
  for (const given of values) {
    const next = PLACEHOLDER.exec(title)?.[0];
    if (!next) break;
    const value = typeof given === 'string' ? given.replaceAll('%', PERCENT) : given;
    title = next === '%p' ? title.replace(next, pretty(value)) : format(title, value);
  }
  return title.replaceAll(PERCENT, '%');
}

/** The whole table decides whether its titles take `$names` or `%` placeholders; they never take both. */
export function jestTitles(template: string, rows: unknown[], isTagged: boolean): string[] {
  if (isTagged) return rows.map((row, index) => fillNames(template, row as object, index));
  const spreads = rows.every((row) => Array.isArray(row));
  const hasNames =
    !spreads &&
    !PLACEHOLDER.test(template.replaceAll('%%', PERCENT)) &&
    rows.every((row) => typeof row === 'object' && row !== null);
  return rows.map((row, index) =>
    hasNames
      ? fillNames(template, row as object, index).replaceAll('%%', '%')
      : fillPositions(template, spreads ? (row as unknown[]) : [row], index),
  );
}
