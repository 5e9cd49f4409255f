import { types } from 'node:util';
import { equals } from '../equality/equals.ts';
import { isObject } from '../equality/kinds.ts';
import { show } from '../expectation-error.ts';
import { file } from '../state.ts';
import { type Subject, type Verdict, wrongType } from '../verdict.ts';

function itemsOf(matcher: string, value: unknown): unknown[] {
  const isIterable =
    value !== null && value !== undefined && (file.equality !== 'jest' || Symbol.iterator in Object(value));
  if (!isIterable) throw wrongType(matcher, 'a string, an array or an iterable', value);
  return Array.isArray(value) ? value : Array.from(value as Iterable<unknown>);
}

function contains(container: unknown, item: unknown): boolean {
  const jest = file.equality === 'jest';
  if (typeof container === 'string') {
    if (jest && typeof item !== 'string') throw wrongType('toContain', 'a string to look for in a string', item);
    return container.includes(String(item));
  }
  if (!jest && isObject(container) && 'nodeType' in container && typeof container.contains === 'function') {
    if (!isObject(item) || !('nodeType' in item)) throw wrongType('toContain', 'a node to look for in a node', item);
    return container.contains(item) as boolean;
  }
  return itemsOf('toContain', container).indexOf(item) !== -1;
}

/** The keys in `a.b[0].c`. A backslash makes the next character part of a key. */
function parsePath(path: string): string[] {
  const keys = path.match(/(?:\\.|[^.[\]])+|^(?=\.|$)|(?<=\.)(?=\.|$)/g) ?? [];
  return keys.map((key) => key.replace(/\\([.[\]])/g, '$1'));
}

function follow(root: unknown, keys: PropertyKey[]): { value: unknown } | undefined {
  let value = root;
  for (const key of keys) {
    if (value === null || value === undefined) return undefined;
    const holder = Object(value) as Record<PropertyKey, unknown>;
    value = holder[key];
    if (value === undefined && !(key in holder)) return undefined;
  }
  return { value };
}

export const contentMatchers = {
  toContain: ({ received }: Subject, item: unknown): Verdict => ({
    pass: contains(received, item),
    explain() {
      const lookalike =
        Array.isArray(received) && !received.includes(item) && received.some((each) => equals(each, item));
      const detail = lookalike
        ? '\nIt has an equal item, but not this very one. Use toContainEqual to compare by value.'
        : '';
      return { claim: `contain ${show(item)}`, detail };
    },
  }),
  toContainEqual: ({ received }: Subject, item: unknown): Verdict => ({
    pass: itemsOf('toContainEqual', received).findIndex((each) => equals(each, item)) !== -1,
    explain: () => ({ claim: `contain an item equal to ${show(item)}` }),
  }),
  toMatch({ received }: Subject, pattern: unknown): Verdict {
    if (typeof received !== 'string') throw wrongType('toMatch', 'a string to search', received);
    if (
      typeof pattern !== 'string' &&
      !types.isRegExp(pattern) &&
      (file.equality === 'jest' || pattern === undefined)
    ) {
      throw wrongType('toMatch', 'a string or a regular expression', pattern);
    }
    const pass = typeof pattern === 'string' ? received.includes(pattern) : received.search(pattern as RegExp) !== -1;
    return { pass, explain: () => ({ claim: `match ${show(pattern)}` }) };
  },
  toHaveLength({ received, isNot }: Subject, expected: number): Verdict {
    const sized = file.equality !== 'jest' && (received instanceof Set || received instanceof Map);
    const length = sized ? received.size : (received as { length?: unknown } | undefined)?.length;
    if (typeof length !== 'number') throw wrongType('toHaveLength', 'a value with a length', received);
    if (typeof expected !== 'number') throw wrongType('toHaveLength', 'a number', expected);
    return {
      pass: length === expected,
      explain: () => ({ claim: `have length ${expected}`, detail: isNot ? '' : `, but it has length ${length}` }),
    };
  },
  toHaveProperty({ received, isNot }: Subject, path: PropertyKey | PropertyKey[], ...values: unknown[]): Verdict {
    if (received === null || received === undefined) throw wrongType('toHaveProperty', 'an object', received);
    if (Array.isArray(path) ? path.length === 0 : !['string', 'number', 'symbol'].includes(typeof path))
      throw wrongType('toHaveProperty', 'a path', path);
    const isOneKey = typeof path !== 'string' || (file.equality !== 'jest' && Object.hasOwn(received, path));
    const found = follow(received, Array.isArray(path) ? path : isOneKey ? [path] : parsePath(path));
    const [expected] = values;
    return {
      pass: found !== undefined && (values.length === 0 || equals(found.value, expected)),
      explain: () => ({
        claim: `have property ${show(path)}${values.length > 0 ? ` equal to ${show(expected)}` : ''}`,
        detail: found && !(isNot && values.length > 0) ? `, but it is ${show(found.value)}` : '',
        compared: found && values.length > 0 ? { actual: found.value, expected } : undefined,
      }),
    };
  },
};
