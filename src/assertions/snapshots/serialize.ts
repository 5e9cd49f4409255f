import { types } from 'node:util';
import { format, type NewPlugin, type Plugins } from '@vitest/pretty-format';
import { isMockFunction } from '../../mocks/function.ts';
import type { Mock } from '../../mocks/types.ts';
import { isAsymmetric, isObject } from '../equality/kinds.ts';
import { PRINT_PLUGINS } from '../matcher-utils.ts';
import { file } from '../state.ts';

const mockPlugin: NewPlugin = {
  test: isMockFunction,
  serialize(mock: Mock, config, indentation, depth, refs, print) {
    const name = mock.getMockName();
    const head = /^(vi|jest)\.fn\(\)$/.test(name) ? '[MockFunction]' : `[MockFunction ${name}]`;
    if (mock.mock.calls.length === 0) return head;
    const inner = indentation + config.indent;
    const fields = (['calls', 'results'] as const).map(
      (key) => `${inner}"${key}": ${print(mock.mock[key], config, inner, depth, refs)}`,
    );
    const body = config.min ? fields.join(', ') : `\n${fields.join(',\n')},\n${indentation}`;
    return `${head} {${body}}`;
  },
};

/** Leaves out the symbols that Node puts on each promise to follow which test it belongs to. */
const promisePlugin: NewPlugin = {
  test: (value) => types.isPromise(value) && Object.getOwnPropertySymbols(value).length > 0,
  serialize(promise: object, config, indentation, depth, refs, print) {
    const bare = Object.setPrototypeOf(Object.fromEntries(Object.entries(promise)), Object.getPrototypeOf(promise));
    return print(bare, config, indentation, depth, refs);
  },
};

export function withLineFeeds(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

export function serialize(value: unknown): string {
  const { plugins = [], ...options } = file.settings?.snapshots.format ?? {};
  const text = format(value, {
    escapeRegex: true,
    escapeString: false,
    printBasicPrototype: false,
    printFunctionName: false,
    printShadowRoot: file.equality === 'vitest',
    // Past its limit the library prints less and less, and different values would match.
    maxOutputLength: Infinity,
    ...options,
    plugins: [...(file.serializers as Plugins), ...(plugins as Plugins), ...PRINT_PLUGINS, mockPlugin, promisePlugin],
  });
  return withLineFeeds(text);
}

/** A copy of `value` in which the property matchers stand in place of what they matched. */
export function withProperties(value: unknown, properties: unknown): unknown {
  if (!isObject(value) || !isObject(properties) || isAsymmetric(properties)) return properties;
  if (Array.isArray(value))
    return value.map((item, i) => (i in properties ? withProperties(item, properties[i]) : item));
  if (Object.prototype.toString.call(value) !== '[object Object]' && Object.keys(properties).length === 0) return value;
  const merged = Object.keys(properties).map((key) => [key, withProperties(value[key], properties[key])]);
  return { ...value, ...Object.fromEntries(merged) };
}

/** Text as it stands between backticks. What a file or a template would not keep is escaped. */
export function escapeTemplate(text: string): string {
  return text
    .replace(/[`\\]|\$\{/g, '\\$&')
    .replaceAll('\r', '\\r')
    .replace(/\p{Surrogate}/gu, (half) => `\\u${half.charCodeAt(0).toString(16)}`);
}
