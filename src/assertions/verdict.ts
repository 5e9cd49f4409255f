import { attachRecording } from '../failures/recorder.ts';
import type { Recording } from '../failures/site.ts';
import type { Attempt } from '../tree/current.ts';
import { AssertionError, show } from './expectation-error.ts';
import type { PollOptions } from './types.ts';

/** What `expect(value)` and the words after it have said so far. */
export interface Subject {
  received: unknown;
  customMessage: string | undefined;
  isNot: boolean;
  promise: '' | 'resolves' | 'rejects';
  isSoft: boolean;
  polling: PollOptions | undefined;
  /** Set for the `expect` of a test's argument. */
  attempt: Attempt | undefined;
  /** Set when the matcher runs later than the line that asked for it. */
  site: Error | undefined;
  /** The values inside the assertion, for a failure that is not thrown at the call. */
  recording: Recording | undefined;
}

/** Either a whole message, or the parts of "expected SUBJECT [not] to CLAIM[DETAIL]". */
export type Explanation = ({ message: string } | { subject?: string; claim: string; detail?: string }) & {
  compared?: { actual: unknown; expected: unknown };
  cause?: unknown;
};

/** `explain` is called only on failure, so that a passing assertion formats nothing. */
export interface Verdict {
  pass: boolean;
  explain(): Explanation;
}

export type Matcher = (subject: Subject, ...args: never[]) => Verdict | Promise<Verdict>;

export function failure(subject: Subject, name: string, args: unknown[], explanation: Explanation): AssertionError {
  const { received, isNot, customMessage } = subject;
  const text =
    'message' in explanation
      ? explanation.message
      : `expected ${explanation.subject ?? show(received)} ${isNot ? 'not ' : ''}to ${explanation.claim}${explanation.detail ?? ''}`;
  const message = customMessage ? `${customMessage}: ${text}` : text;
  const { compared, cause } = explanation;
  const error = new AssertionError(message, cause === undefined ? undefined : { cause });
  Object.assign(error, compared, { showDiff: compared !== undefined && !isNot });
  attachRecording(error, subject.recording);
  const promise = subject.promise || undefined;
  const custom = 'message' in explanation;
  return Object.defineProperties(error, {
    matcher: {
      value: { name, negated: isNot, received, args, promise, message: customMessage, custom },
      configurable: true,
    },
    // Jest's name for it, which libraries that wrap matchers read.
    matcherResult: { value: { name, message, pass: isNot, ...compared }, configurable: true, writable: true },
  });
}

/** A matcher was given what it cannot judge. That fails with `.not` too. */
export function wrongType(matcher: string, wanted: string, value: unknown): TypeError {
  return new TypeError(`${matcher} needs ${wanted}, but got ${show(value)}`);
}
