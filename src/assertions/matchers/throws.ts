import { types } from 'node:util';
import { equals } from '../equality/equals.ts';
import { isAsymmetric, isError, isObject } from '../equality/kinds.ts';
import { show } from '../expectation-error.ts';
import { file, isJest30 } from '../state.ts';
import { type Subject, type Verdict, wrongType } from '../verdict.ts';

/** What the subject threw or was rejected with; undefined when it did neither. */
export function thrownBy(matcher: string, { received, promise }: Subject): { value: unknown } | undefined {
  const isReason = file.equality === 'jest' ? promise !== '' && isError(received) : promise === 'rejects';
  if (isReason) return { value: received };
  if (typeof received !== 'function') {
    if (promise === '') throw wrongType(matcher, 'a function to call', received);
    return undefined;
  }
  try {
    received();
  } catch (value) {
    return { value };
  }
  return undefined;
}

function messageOf(thrown: unknown): string {
  const message = (thrown as { message?: unknown } | undefined)?.message;
  return typeof message === 'string' ? message : isObject(thrown) ? '' : String(thrown);
}

function messagesOf(error: unknown): string[] {
  const chain = new Set<unknown>();
  for (let link = error; link !== undefined && !chain.has(link); link = isObject(link) ? link.cause : undefined) {
    chain.add(link);
  }
  return [...chain].map(messageOf);
}

function isLike(thrown: unknown, expected: unknown): boolean {
  if (file.equality !== 'jest') return equals(thrown, expected);
  const isSubclass = isJest30() && expected instanceof Error && expected.constructor.name !== 'Error';
  if (isSubclass && isError(thrown) && !(thrown instanceof expected.constructor)) return false;
  return isObject(expected) && 'message' in expected && equals(messagesOf(thrown), messagesOf(expected));
}

function fits(thrown: unknown, expected: unknown): boolean {
  if (expected === undefined) return true;
  if (expected === '' && file.equality !== 'jest') return messageOf(thrown) === '';
  if (typeof expected === 'string') return messageOf(thrown).includes(expected);
  if (types.isRegExp(expected)) return messageOf(thrown).search(expected) !== -1;
  if (typeof expected === 'function') return thrown instanceof expected;
  if (isAsymmetric(expected)) return Boolean(expected.asymmetricMatch(thrown));
  if (file.equality === 'vitest-2' && isError(expected)) return messageOf(thrown) === expected.message;
  return isLike(thrown, expected);
}

function describeExpected(expected: unknown): string {
  if (expected === undefined) return '';
  if (typeof expected === 'string') return ` an error whose message includes ${show(expected)}`;
  if (types.isRegExp(expected)) return ` an error whose message matches ${show(expected)}`;
  return typeof expected === 'function' ? ` an instance of ${expected.name}` : ` ${show(expected)}`;
}

export function toThrow(subject: Subject, expected?: unknown): Verdict {
  const thrown = thrownBy('toThrow', subject);
  return {
    pass: thrown !== undefined && fits(thrown.value, expected),
    explain() {
      const what = {
        subject: subject.promise ? 'the promise' : 'the function',
        claim: `throw${describeExpected(expected)}`,
      };
      if (!thrown) {
        const rejected = subject.promise === 'rejects';
        return {
          ...what,
          detail: rejected ? `, but ${show(subject.received)} is not an Error` : ', but it did not throw',
        };
      }
      const { value } = thrown;
      return {
        ...what,
        detail: `, but it threw ${show(value, 200)}`,
        compared: isObject(expected) && !types.isRegExp(expected) ? { actual: value, expected } : undefined,
        // Where an unwanted error came from is the thing to know.
        cause: isError(value) && subject.isNot ? value : undefined,
      };
    },
  };
}
