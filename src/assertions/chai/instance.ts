import { types } from 'node:util';
import { freshLibrary } from '../../mocks/fresh-library.ts';
import { isObject } from '../equality/kinds.ts';
import { applyMatcher, Expectation, matchers } from '../expectation.ts';
import { show } from '../expectation-error.ts';
import type { Matcher, Subject } from '../verdict.ts';

export type ChaiLibrary = typeof import('chai');

const CALL_COUNTS = { called: undefined, calledOnce: 1, calledTwice: 2, calledThrice: 3 };

const LARGE = 10_000;

let library: ChaiLibrary | undefined;

/** This file's chai, with every matcher on its assertions too. */
export function loadChai(): ChaiLibrary {
  if (library) return library;
  const chai = (library = freshLibrary('chai') as ChaiLibrary);
  const { prototype } = chai.Assertion;
  boundMessages(chai);
  for (const [name, matcher] of matchers) shareWithChai(name, matcher);
  for (const [name, times] of Object.entries(CALL_COUNTS)) {
    const matcher = times === undefined ? 'toHaveBeenCalled' : 'toHaveBeenCalledTimes';
    chai.util.addProperty(prototype, name, function (this: object) {
      applyMatcher(subjectOf(chai, this), matcher, matchers.get(matcher) as Matcher, [times]);
    });
  }
  for (const word of ['resolves', 'rejects'] as const) {
    chai.util.addProperty(prototype, word, function (this: object) {
      return subjectOf(chai, this)[word];
    });
  }
  return chai;
}

export function forgetChai(): void {
  library = undefined;
}

function subjectOf({ util }: ChaiLibrary, assertion: object): Expectation {
  const origin: Subject | undefined = util.flag(assertion, 'subject');
  const subject = new Expectation(util.flag(assertion, 'object'), util.flag(assertion, 'message'), origin?.attempt);
  subject.isNot = Boolean(util.flag(assertion, 'negate'));
  subject.site = origin?.site;
  return subject;
}

export function shareWithChai(name: string, matcher: Matcher): void {
  const chai = library;
  chai?.util.addMethod(chai.Assertion.prototype, name, function (this: object, ...args: unknown[]) {
    return applyMatcher(subjectOf(chai, this), name, matcher, args);
  });
}

export function chaiAssertion(subject: Subject): Record<string, unknown> {
  const { Assertion, util } = loadChai();
  const assertion = new Assertion(subject.received, subject.customMessage);
  util.flag(assertion, 'subject', subject);
  if (subject.isNot) util.flag(assertion, 'negate', true);
  return assertion as unknown as Record<string, unknown>;
}

function isLarge(value: unknown): boolean {
  const parts = new Set([value]);
  for (const part of parts) {
    const length =
      typeof part === 'string' || Array.isArray(part) ? part.length : ArrayBuffer.isView(part) ? part.byteLength : 0;
    if (length + parts.size > LARGE) return true;
    if (!isObject(part)) continue;
    const fields = Object.values(Object.getOwnPropertyDescriptors(part)).map((field) => field.value);
    for (const inner of types.isSet(part) || types.isMap(part) ? part : fields) parts.add(inner);
  }
  return false;
}

/** chai prints the whole of each value before it shortens the text, which takes seconds for a large one. */
function boundMessages({ Assertion, util }: ChaiLibrary): void {
  const { assert } = Assertion.prototype;
  Assertion.prototype.assert = function (this: object, ...args: unknown[]): void {
    const negated = Boolean(util.flag(this, 'negate'));
    if (Boolean(args[0]) !== negated) return;
    const object: unknown = util.flag(this, 'object');
    const values: Record<string, unknown> = { this: object, exp: args[3], act: args.length > 4 ? args[4] : object };
    const template = args[negated ? 2 : 1];
    const text = String((typeof template === 'function' ? template() : template) ?? '');
    args[negated ? 2 : 1] = text.replace(/#\{(this|exp|act)\}/g, (slot, name: string) =>
      isLarge(values[name]) ? show(values[name]) : slot,
    );
    Reflect.apply(assert, this, args);
  };
}
