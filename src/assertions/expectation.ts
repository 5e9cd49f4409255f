import type { Recording } from '../failures/site.ts';
import type { Attempt } from '../tree/current.ts';
import { defer } from './deferred.ts';
import { builtInMatchers } from './matchers/built-in.ts';
import { raise, watch } from './pending.ts';
import { file } from './state.ts';
import type { PollOptions } from './types.ts';
import { failure, type Matcher, type Subject, type Verdict } from './verdict.ts';

/** What `expect(value)` returns. Matchers are plain methods; chai is loaded only for a word that is not one. */
export class Expectation implements Subject {
  received: unknown;
  customMessage: string | undefined;
  isNot: boolean = false;
  promise: Subject['promise'] = '';
  isSoft: boolean = false;
  polling: PollOptions | undefined;
  attempt: Attempt | undefined;
  site: Error | undefined;
  recording: Recording | undefined;

  constructor(received: unknown, customMessage: string | undefined, attempt: Attempt | undefined) {
    this.received = received;
    this.customMessage = customMessage;
    this.attempt = attempt;
  }

  get not(): Expectation {
    return this.#vary(true, this.promise);
  }

  get resolves(): Expectation {
    return this.#vary(this.isNot, 'resolves');
  }

  get rejects(): Expectation {
    return this.#vary(this.isNot, 'rejects');
  }

  #vary(isNot: boolean, promise: Subject['promise']): Expectation {
    const next = new Expectation(this.received, this.customMessage, this.attempt);
    next.isNot = isNot;
    next.promise = promise;
    next.isSoft = this.isSoft;
    next.polling = this.polling;
    next.recording = this.recording;
    return next;
  }
}

function judge(subject: Subject, name: string, matcher: Matcher, args: unknown[]): Promise<void> | undefined {
  const verdict = matcher(subject, ...(args as never[]));
  if ('then' in verdict) return verdict.then((late) => enforce(subject, name, args, late));
  enforce(subject, name, args, verdict);
  return undefined;
}

function enforce(subject: Subject, name: string, args: unknown[], verdict: Verdict): void {
  if (verdict.pass === subject.isNot) throw failure(subject, name, args, verdict.explain());
}

/** Applies a matcher, and gives a promise if it or the subject is asynchronous. */
export function applyMatcher(
  subject: Subject,
  name: string,
  matcher: Matcher,
  args: unknown[],
): Promise<void> | undefined {
  if (subject.promise !== '' || subject.polling !== undefined) {
    return defer(subject, name, (settled) => judge(settled, name, matcher, args));
  }
  try {
    const work = judge(subject, name, matcher, args);
    return work && watch({ ...subject }, name, work);
  } catch (thrown) {
    raise(subject, thrown);
    return undefined;
  }
}

/** Every matcher of this file, by name. */
export const matchers: Map<string, Matcher> = new Map();

export function defineMatcher(name: string, matcher: Matcher): void {
  matchers.set(name, matcher);
  function method(this: Expectation, ...args: unknown[]): unknown {
    // Vitest lets matchers be chained.
    return applyMatcher(this, name, matcher, args) ?? (file.equality === 'jest' ? undefined : this);
  }
  Object.defineProperty(Expectation.prototype, name, { value: method, configurable: true, writable: true });
}

/** Takes back what `expect.extend` added or replaced. */
export function resetMatchers(): void {
  for (const [name, matcher] of matchers) {
    const builtIn = Object.hasOwn(builtInMatchers, name) ? builtInMatchers[name] : undefined;
    if (builtIn === undefined) {
      matchers.delete(name);
      Reflect.deleteProperty(Expectation.prototype, name);
    } else if (builtIn !== matcher) defineMatcher(name, builtIn);
  }
}

for (const [name, matcher] of Object.entries(builtInMatchers)) defineMatcher(name, matcher);

/** What `await`, printers and equality ask of any object. */
export const PROBES: ReadonlySet<string> = new Set([
  'then',
  'catch',
  'toJSON',
  'inspect',
  'asymmetricMatch',
  '$$typeof',
  'nodeType',
]);

// At the end of the prototype chain, the proxy costs a known matcher nothing.
Object.setPrototypeOf(
  Expectation.prototype,
  new Proxy(
    {},
    {
      get(base, key, receiver: Expectation): unknown {
        if (typeof key === 'symbol' || key in base || PROBES.has(key)) return Reflect.get(base, key, receiver);
        return (require('./chai/chain.ts') as typeof import('./chai/chain.ts')).continueInChai(receiver, key);
      },
    },
  ),
);
