// `resolves`, `rejects` and `expect.poll`: the value is not there yet when the matcher is named.
import { retryUntil } from '../mocks/wait.ts';
import { MisuseError } from '../protocol/errors.ts';
import { isError } from './equality/kinds.ts';
import { placeAt, show } from './expectation-error.ts';
import { watch } from './pending.ts';
import { file } from './state.ts';
import type { PollOptions } from './types.ts';
import { failure, type Subject, wrongType } from './verdict.ts';

type Check = (subject: Subject) => unknown;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

function checkOutcome(subject: Subject, check: Check): Promise<unknown> {
  const { received, promise: wanted } = subject;
  const promise: unknown = typeof received === 'function' && !isThenable(received) ? received() : received;
  if (!isThenable(promise)) throw wrongType(`.${wanted}`, 'a promise', promise);

  const judge = (outcome: Subject['promise'], value: unknown): unknown => {
    const settled = { ...subject, received: value };
    if (outcome === wanted) return check(settled);
    const [instead, cause] =
      outcome === 'rejects' ? ['resolve, but it rejected with', value] : ['reject, but it resolved to'];
    const message = `expected the promise to ${instead} ${show(value, 200)}`;
    throw failure(settled, wanted, [], { message, cause: isError(cause) ? cause : undefined });
  };
  return Promise.resolve(promise).then(
    (value) => judge('resolves', value),
    (reason: unknown) => judge('rejects', reason),
  );
}

function checkRepeatedly(subject: Subject, name: string, options: PollOptions, check: Check): Promise<unknown> {
  if (subject.promise || /snapshot|throw/i.test(name)) {
    throw new MisuseError(`expect.poll cannot be used with .${subject.promise || name}. Use mock.waitFor instead.`);
  }
  const read = subject.received as () => unknown;
  const usual = file.settings?.rules.poll;
  const { timeout = usual?.timeout, interval = usual?.interval } = options;
  return retryUntil(
    async () => void (await check({ ...subject, received: await read() })),
    { timeout, interval },
    'finish',
  );
}

/** Runs `check` on the value once it is there. */
export function defer(subject: Subject, name: string, check: Check): Promise<void> {
  const site = new Error();
  const asked = { ...subject, site };
  // A matcher that refuses its input does so after the user's line has left the stack.
  const placed: Check = (settled) => {
    try {
      return check(settled);
    } catch (error) {
      throw isError(error) ? placeAt(error, site) : error;
    }
  };
  const work = subject.polling ? checkRepeatedly(asked, name, subject.polling, placed) : checkOutcome(asked, placed);
  return watch(asked, name, work);
}
