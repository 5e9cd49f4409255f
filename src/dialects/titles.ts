// Fills a row into the title of an `each`, as each runner does: ids and snapshot keys depend on the exact text.
import { format, inspect } from 'node:util';
import type { Rules } from '../protocol/dialects.ts';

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

const jest: Formatter = (template, values, index) => {
  const pretty = (value: unknown): string =>
    (require('@vitest/pretty-format') as typeof import('@vitest/pretty-format')).format(value, {
      maxDepth: 1,
      min: true,
    });
  const [first] = values;
  if (values.length === 1 && isRecord(first) && !/%[sdifjoOp]/.test(template.replaceAll('%%', ''))) {
    return template.replace(/%[%#$]|\$#|\$[\p{ID_Continue}$]+(?:\.\p{ID_Continue}+)*/gu, (token) => {
      if (token === '%%') return '%';
      if (token === '$#' || token === '%#') return String(index);
      if (token === '%$') return String(index + 1);
      const path = token.slice(1).split('.');
      if (!Object.hasOwn(first, path[0] as string)) return token;
      const value = valueAt(first, path);
      return isPrimitive(value) ? String(value) : pretty(value);
    });
  }
  let next = 0;
  return template.replace(/%[sdifjoOp#$%]/g, (token) => {
    if (token === '%%') return '%';
    if (token === '%#') return String(index);
    if (token === '%$') return String(index + 1);
    if (next >= values.length) return token;
    return token === '%p' ? pretty(values[next++]) : format(token, values[next++]);
  });
};

export const TITLE_FORMATTERS: Record<Rules['titles'], Formatter> = { evergreen, vitest, jest };
