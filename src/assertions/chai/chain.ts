// The chai forms of `expect`: `.to.have.property('a')`, also after `soft`, `resolves`, `rejects` and `poll`.
import { defer } from '../deferred.ts';
import { PROBES } from '../expectation.ts';
import { raise } from '../pending.ts';
import type { Subject } from '../verdict.ts';
import { chaiAssertion, loadChai } from './instance.ts';

/** A word of the chain, or the arguments of a call. */
type Link = string | unknown[];

interface Position {
  holder: unknown;
  value: unknown;
}

function advance({ holder, value }: Position, link: Link): Position {
  if (typeof link === 'string') return { holder: value, value: (value as Record<string, unknown>)[link] };
  return { holder: undefined, value: Reflect.apply(value as () => unknown, holder, link) };
}

function start(subject: Subject): Position {
  return { holder: undefined, value: chaiAssertion(subject) };
}

/** Something to which any word or call can be added. */
function chain(add: (link: Link) => unknown, probe: (key: string) => unknown = () => undefined): unknown {
  return new Proxy(() => {}, {
    get: (_, key) =>
      typeof key === 'symbol' ? undefined : PROBES.has(key) || key === 'finally' ? probe(key) : add(key),
    apply: (_, __, args: unknown[]) => add(args),
  });
}

/** Takes each link at once. After a failure, the rest of the chain does nothing. */
function softChain(subject: Subject, from: Position | undefined, link: Link): unknown {
  let position: Position | undefined;
  try {
    position = from && advance(from, link);
  } catch (thrown) {
    raise(subject, thrown);
  }
  return position?.value instanceof Promise ? position.value : chain((next) => softChain(subject, position, next));
}

/** Collects the links, which are all there by the time that the value is. */
function deferredChain(subject: Subject, first: string): unknown {
  const links: Link[] = [first];
  const promise = defer(subject, first, (settled) => {
    const throws = settled.promise === 'rejects' && links.some((link) => /^throws?$/i.test(link as string));
    const rethrow = (): never => {
      throw settled.received;
    };
    return links.reduce(advance, start(throws ? { ...settled, received: rethrow } : settled)).value;
  });
  const self: unknown = chain(
    (link) => (links.push(link), self),
    (key) => (key === 'then' || key === 'catch' || key === 'finally' ? promise[key].bind(promise) : undefined),
  );
  return self;
}

export function continueInChai(subject: Subject, word: string): unknown {
  // chai's own guard refuses a mistyped word, and suggests the right one.
  if (!(word in loadChai().Assertion.prototype)) return refuse(subject, word);
  if (subject.promise || subject.polling) return deferredChain(subject, word);
  if (subject.isSoft) return softChain(subject, start(subject), word);
  const { holder, value } = advance(start(subject), word);
  if (typeof value !== 'function') return value;
  // A method must be called on chai's assertion, not on ours; some are words of a chain as well.
  return new Proxy(value, { apply: (method, _, args: unknown[]) => Reflect.apply(method, holder, args) });
}

function refuse(subject: Subject, word: string): never {
  let suggestion = '';
  try {
    void chaiAssertion(subject)[word];
  } catch (error) {
    suggestion = /Did you mean .*/.exec((error as Error).message)?.[0] ?? '';
  }
  throw new TypeError(`expect(…).${word} is not a matcher. ${suggestion || 'Add it with expect.extend.'}`);
}
