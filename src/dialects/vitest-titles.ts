// The titles of Vitest's `each` and `for`, oddities included: ids and snapshot keys depend on the exact text.
import { format, inspect, objDisplay } from '@vitest/utils/display';
import type { Rules } from '../protocol/dialects.ts';

const PLACEHOLDER = /(%[sdjifoOc%])/;

function withIndex(template: string, index: number, major: number): string {
  return template.replace(/%[%#$]/g, (token) => {
    if (token === '%#') return String(index);
    return token === '%$' && major >= 3 ? String(index + 1) : token;
  });
}

function fill(placeholder: string, value: unknown, major: number): string {
  if (placeholder === '%f' && Object.is(value, -0)) return '-0';
  const ignoresToString = major < 3 && placeholder === '%s' && typeof value === 'object';
  return ignoresToString ? inspect(value, { depth: 0, colors: false }) : format(placeholder, value);
}

function withNames(text: string, values: unknown[], major: number, truncate: number | undefined): string {
  const [first] = values;
  const hasNames = typeof first === 'object' && first !== null && !Array.isArray(first);
  return text.replace(/\$([$\w.]+)/g, (token, key: string) => {
    const isPosition = major >= 3 && /^\d+$/.test(key);
    if (!hasNames && !isPosition) return token;
    const named = hasNames ? key.split('.').reduce((value, name) => Object(value)[name], first) : undefined;
    return objDisplay(named === undefined && isPosition ? values[Number(key)] : named, { truncate });
  });
}

export function vitestTitle(given: string, values: unknown[], index: number, options: Rules['vitest']): string {
  const { major = 4, truncateTitles } = options ?? {};
  const template = withIndex(given, index, major);
  const parts = template.split(PLACEHOLDER);
  const names = (text: string): string => withNames(text, values, major, truncateTitles);
  // From 4 on, `%%` takes a value too, and a placeholder that has none shows `undefined`.
  if (major >= 4) return parts.map((part, at) => (at % 2 ? fill(part, values[at >> 1], major) : names(part))).join('');

  // Before, every `%` took a value, and those that found no placeholder went on the end.
  const left = values.slice(0, template.split('%').length - 1);
  const filled = parts.map((part, at) => {
    if (at % 2 === 0) return part;
    return part === '%%' ? '%' : left.length > 0 ? fill(part, left.shift(), major) : part;
  });
  return names(filled.join('') + format('', ...left));
}
