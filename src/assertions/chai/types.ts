// chai's words, without their argument types: a project need not have chai's own types installed.
import type { Unchecked } from '../../mocks/types.ts';

// oxfmt-ignore
type Word =
  | 'to' | 'be' | 'been' | 'is' | 'that' | 'which' | 'and' | 'has' | 'have' | 'with' | 'at' | 'of' | 'same' | 'but'
  | 'does' | 'still' | 'also' | 'not' | 'deep' | 'nested' | 'own' | 'ordered' | 'any' | 'all' | 'itself' | 'ok' | 'true'
  | 'false' | 'null' | 'undefined' | 'NaN' | 'exist' | 'empty' | 'arguments' | 'finite' | 'extensible' | 'sealed'
  | 'frozen' | 'called' | 'calledOnce' | 'calledTwice' | 'calledThrice';

// oxfmt-ignore
type Method =
  | 'a' | 'an' | 'include' | 'includes' | 'contain' | 'contains' | 'containSubset' | 'equal' | 'equals' | 'eq' | 'eql'
  | 'eqls' | 'above' | 'gt' | 'greaterThan' | 'least' | 'gte' | 'greaterThanOrEqual' | 'below' | 'lt' | 'lessThan'
  | 'most' | 'lte' | 'lessThanOrEqual' | 'within' | 'instanceof' | 'instanceOf' | 'property' | 'ownProperty'
  | 'haveOwnProperty' | 'ownPropertyDescriptor' | 'length' | 'lengthOf' | 'match' | 'matches' | 'string' | 'keys' | 'key'
  | 'throw' | 'throws' | 'respondTo' | 'satisfy' | 'satisfies' | 'closeTo' | 'approximately' | 'members' | 'oneOf'
  | 'change' | 'increase' | 'decrease' | 'by' | 'callCount' | 'calledWith' | 'calledOnceWith' | 'calledBefore'
  | 'calledAfter' | 'returned' | 'returnedWith' | 'returnedTimes' | 'matchSnapshot';

type Words = { [W in Word]: ChaiChain } & { [M in Method]: ChaiChain & ((...args: unknown[]) => ChaiChain) };

/** Augment this to declare the words of a chai plugin. */
export interface ChaiChain extends Words {}

export interface ChaiAssert {
  (condition: unknown, message?: string): asserts condition;
  [method: string]: Unchecked;
}

export interface Chai {
  use(plugin: (chai: Unchecked, util: Unchecked) => void): Chai;
  expect(value: unknown, message?: string): ChaiChain;
  assert: ChaiAssert;
  should(): Unchecked;
  config: Record<string, unknown>;
  util: Unchecked;
  Assertion: Unchecked;
  AssertionError: new (message: string, properties?: object) => Error;
}
