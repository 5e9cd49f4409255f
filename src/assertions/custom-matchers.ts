import { contextOf } from '../tree/context.ts';
import { type Attempt, currentAttempt } from '../tree/current.ts';
import { trialOf } from '../tree/trial.ts';
import { AsymmetricMatcher } from './asymmetric.ts';
import { isThenable } from './deferred.ts';
import { equalsWith } from './equality/equals.ts';
import { isObject } from './equality/kinds.ts';
import { Expectation } from './expectation.ts';
import { show } from './expectation-error.ts';
import { matcherUtils, plainMessage } from './matcher-utils.ts';
import { file, tallyOf } from './state.ts';
import type { CustomMatcher, ExpectState, MatcherContext } from './types.ts';
import type { Matcher, Subject, Verdict } from './verdict.ts';

export function stateOf(attempt: Attempt | undefined): ExpectState {
  const tally = attempt && tallyOf(attempt);
  const separator = file.settings?.rules.snapshots === 'jest' ? ' ' : ' > ';
  return {
    testPath: file.path,
    currentTestName: attempt?.kind === 'test' ? attempt.titlePath.join(separator) : undefined,
    environment: file.settings?.environment,
    suppressedErrors: [],
    ...file.userState,
    assertionCalls: tally?.calls ?? 0,
    expectedAssertionsNumber: tally?.exactly?.count ?? null,
    isExpectingAssertions: tally?.atLeastOne !== undefined,
    get snapshotState() {
      const { snapshotStateFor } = require('./snapshots/jest-state.ts') as typeof import('./snapshots/jest-state.ts');
      return snapshotStateFor(attempt);
    },
  };
}

function contextFor(subject: Subject): MatcherContext {
  const attempt = subject.attempt ?? currentAttempt();
  const trial = attempt?.kind === 'test' ? trialOf(attempt) : undefined;
  const state = Object.defineProperty(stateOf(attempt), 'task', {
    get: () => trial && contextOf(trial).task,
    configurable: true,
  });
  return Object.assign(state, {
    isNot: subject.isNot,
    promise: subject.promise,
    soft: subject.isSoft,
    poll: subject.polling !== undefined,
    expand: false,
    equals: equalsWith,
    customTesters: file.testers,
    utils: matcherUtils,
    error: subject.site,
    // In Jest, this makes the matcher's failure a soft one.
    dontThrow: () => void (subject.isSoft = true),
  });
}

function toVerdict(name: string, result: unknown): Verdict {
  if (!isObject(result) || !('pass' in result)) {
    throw new TypeError(`The matcher ${name} must return { pass, message }, but returned ${show(result)}`);
  }
  const { pass, actual, expected } = result;
  const compared = actual === undefined && expected === undefined ? undefined : { actual, expected };
  return { pass: Boolean(pass), explain: () => ({ message: plainMessage(result.message), compared }) };
}

/** A matcher as `expect.extend` takes it, in the form of the built-in ones. */
export function adaptMatcher(name: string, custom: CustomMatcher): Matcher {
  return (subject, ...args) => {
    const result: unknown = custom.call(contextFor(subject), subject.received, ...args);
    return isThenable(result) ? Promise.resolve(result).then((late) => toVerdict(name, late)) : toVerdict(name, result);
  };
}

/** `expect.name(…)` or `expect.not.name(…)` for a matcher. */
export function asymmetricForm(name: string, matcher: Matcher, inverse: boolean): (...args: never[]) => unknown {
  const fullName = inverse ? `not.${name}` : name;
  return (...args) =>
    new AsymmetricMatcher(args, inverse, {
      name: fullName,
      expectedType: 'any',
      matches(other) {
        const subject = new Expectation(other, undefined, undefined);
        const verdict = matcher(inverse ? subject.not : subject, ...args);
        if ('then' in verdict) throw new TypeError(`${name} is asynchronous, so it cannot be an asymmetric matcher`);
        return verdict.pass;
      },
      print: () =>
        `${fullName}<${args.map((arg) => (file.equality === 'jest' ? String(arg) : matcherUtils.stringify(arg))).join(', ')}>`,
    });
}
