import { equals } from './equality/equals.ts';
import { enumerableKeys, isObject } from './equality/kinds.ts';
import { FEW_ITEMS, likelyIndexes } from './equality/pair-up.ts';
import { plural, show } from './expectation-error.ts';
import { isClose } from './matchers/values.ts';
import { isJest30 } from './state.ts';
import type { AsymmetricMatchers, StandardSchema } from './types.ts';
import { wrongType } from './verdict.ts';

interface Kind {
  /** As snapshots know it: `ObjectContaining`, `StringNotMatching`. */
  name: string;
  expectedType: string;
  matches(other: unknown): boolean;
  print?(): string;
}

/** Stands for any value that it matches. Its members are those that pretty-format and other libraries look for. */
export class AsymmetricMatcher {
  readonly $$typeof: symbol = Symbol.for('jest.asymmetricMatcher');
  readonly sample: unknown;
  readonly inverse: boolean;
  /** Lets two matchers be compared with each other. */
  readonly kind: string;
  readonly #kind: Kind;

  constructor(sample: unknown, inverse: boolean, kind: Kind) {
    this.sample = sample;
    this.inverse = inverse;
    this.kind = kind.name;
    this.#kind = kind;
  }

  asymmetricMatch(other: unknown): boolean {
    return this.#kind.matches(other) !== this.inverse;
  }

  toString(): string {
    return this.kind;
  }

  getExpectedType(): string {
    return this.#kind.expectedType;
  }

  toAsymmetricMatcher(): string {
    return this.#kind.print?.() ?? `${this.kind} ${show(this.sample)}`;
  }
}

const PRIMITIVES = new Map<unknown, string>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [BigInt, 'bigint'],
  [Symbol, 'symbol'],
  [Function, 'function'],
  [Object, 'object'],
]);

export function any(type: unknown): AsymmetricMatcher {
  if (typeof type !== 'function') throw wrongType('expect.any', 'a constructor (or use expect.anything())', type);
  const primitive = PRIMITIVES.get(type);
  // The fake Date has another name, which must not reach a snapshot.
  const name = 'isFake' in type ? 'Date' : type.name || '<anonymous>';
  return new AsymmetricMatcher(type, false, {
    name: 'Any',
    expectedType: primitive ?? name,
    matches: (other) => typeof other === primitive || (primitive !== 'object' && other instanceof type),
    print: () => `Any<${name}>`,
  });
}

export function anything(): AsymmetricMatcher {
  return new AsymmetricMatcher(undefined, false, {
    name: 'Anything',
    expectedType: 'any',
    matches: (other) => other !== null && other !== undefined,
    print: () => 'Anything',
  });
}

function isString(value: unknown): value is string {
  return typeof value === 'string' || value instanceof String;
}

function satisfiesSchema(schema: StandardSchema, value: unknown): boolean {
  const result = schema['~standard'].validate(value);
  if (result instanceof Promise) throw new TypeError('expect.schemaMatching cannot use an asynchronous schema');
  return !(result as { issues?: unknown[] }).issues?.length;
}

/** The matchers that exist on both `expect` and `expect.not`. */
export function invertibleMatchers(inverse: boolean): Omit<AsymmetricMatchers, 'toBeOneOf' | 'toSatisfy'> {
  const not = inverse ? 'Not' : '';
  const make = (sample: unknown, name: string, expectedType: string, matches: Kind['matches']): AsymmetricMatcher =>
    new AsymmetricMatcher(sample, inverse, { name, expectedType, matches });
  return {
    stringContaining(part) {
      if (!isString(part)) throw wrongType('expect.stringContaining', 'a string', part);
      return make(part, `String${not}Containing`, 'string', (other) => isString(other) && other.includes(part));
    },
    stringMatching(pattern) {
      if (!isString(pattern) && !(pattern instanceof RegExp)) {
        throw wrongType('expect.stringMatching', 'a string or a regular expression', pattern);
      }
      const regex = new RegExp(pattern);
      return make(regex, `String${not}Matching`, 'string', (other) => isString(other) && other.search(regex) !== -1);
    },
    arrayContaining: (items) =>
      make(items, `Array${not}Containing`, 'array', (other) => {
        if (!Array.isArray(items)) throw wrongType('expect.arrayContaining', 'an array', items);
        if (!Array.isArray(other)) return items.length === 0;
        const likely = likelyIndexes(items.length > FEW_ITEMS ? other : []);
        return items.every(
          (item) => likely(item).some((i) => equals(other[i], item)) || other.some((each) => equals(each, item)),
        );
      }),
    arrayOf: (item) =>
      make(
        item,
        `${not}ArrayOf`,
        'array',
        (other) => Array.isArray(other) && other.every((each) => equals(each, item)),
      ),
    objectContaining: (fields) =>
      make(fields, `Object${not}Containing`, 'object', (other) => {
        if (!isObject(fields)) throw wrongType('expect.objectContaining', 'an object', fields);
        if (isJest30() && (typeof other !== 'object' || Array.isArray(other))) return inverse;
        const holder: Record<PropertyKey, unknown> = other ? Object(other) : Object.create(null);
        return enumerableKeys(fields).every((key) => key in holder && equals(holder[key], fields[key]));
      }),
    closeTo(number, digits = 2) {
      for (const value of [number, digits]) {
        if (typeof value !== 'number') throw wrongType('expect.closeTo', 'a number', value);
      }
      const matcher = new AsymmetricMatcher(number, inverse, {
        name: `Number${not}CloseTo`,
        expectedType: 'number',
        // What is not a number matches neither form.
        matches: (other) => (typeof other === 'number' ? isClose(other, number, digits) : inverse),
        print: () => `Number${not}CloseTo ${number} (${plural(digits, 'digit')})`,
      });
      return Object.assign(matcher, { precision: digits });
    },
    schemaMatching(schema) {
      if (typeof schema?.['~standard']?.validate !== 'function') {
        throw wrongType('expect.schemaMatching', 'a Standard Schema', schema);
      }
      const name = `Schema${not}Matching`;
      const matches = (other: unknown): boolean => satisfiesSchema(schema, other);
      return new AsymmetricMatcher(schema, inverse, { name, expectedType: 'object', matches, print: () => name });
    },
  };
}
