import { EventEmitter } from 'node:events';
import { isLasting } from '../../tree/current.ts';
import { append, apply, each, filter, safeMap, some } from './primordials.ts';

type EventName = string | symbol;
type Listener = ((...args: unknown[]) => void) & { listener?: unknown };
type Listeners = Map<EventName, Listener[]>;

const { eventNames, rawListeners } = EventEmitter.prototype;
const emitters: { emitter: EventEmitter; baseline: Listeners }[] = [];
/** Added by lasting work. They stay for as long as their owner leaves them there. */
const lasting = new WeakSet<object>();
const markLasting = WeakSet.prototype.add.bind(lasting);

function listenersOf(emitter: EventEmitter): Listeners {
  const listeners: Listeners = safeMap();
  each(apply(eventNames, emitter, []), (name) =>
    listeners.set(name, apply(rawListeners, emitter, [name]) as Listener[]),
  );
  return listeners;
}

export function guardListeners(emitter: EventEmitter): void {
  emitter.on('newListener', (_name, listener: Listener) => isLasting() && markLasting(listener));
  append(emitters, { emitter, baseline: listenersOf(emitter) });
}

/** Returns a function that makes the listeners added since this call lasting. */
export function markListeners(): () => void {
  const before = safeMap<EventEmitter, Listeners>();
  each(emitters, ({ emitter }) => before.set(emitter, listenersOf(emitter)));
  return () =>
    each(emitters, ({ emitter, baseline }) =>
      listenersOf(emitter).forEach((listeners, name) => {
        const old = (before.get(emitter) ?? baseline).get(name) ?? [];
        const added = filter(listeners, (listener) => !some(old, (other) => other === listener));
        each(added, markLasting);
      }),
    );
}

function restoreEvent(emitter: EventEmitter, name: EventName, baseline: Listener[]): void {
  const current = emitter.rawListeners(name) as Listener[];
  if (current.length === baseline.length && current.every((listener, i) => listener === baseline[i])) return;
  const isKept = (listener: Listener): boolean => lasting.has(listener) || lasting.has(listener.listener as object);
  const wanted = [...baseline, ...current.filter((listener) => isKept(listener) && !baseline.includes(listener))];
  if (current.length === wanted.length && current.every((listener, i) => listener === wanted[i])) return;
  emitter.removeAllListeners(name);
  for (const listener of wanted) emitter.on(name, listener);
}

export function restoreListeners(): void {
  for (const { emitter, baseline } of emitters) {
    // These two come first: it is through them that Node starts and stops listening for signals.
    const names = new Set(['removeListener', 'newListener', ...baseline.keys(), ...emitter.eventNames()]);
    for (const name of names) restoreEvent(emitter, name, baseline.get(name) ?? []);
  }
}
