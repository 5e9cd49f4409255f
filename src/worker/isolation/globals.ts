import { clearTimeout, setImmediate, setTimeout } from '../../host/originals.ts';
import { loadModuleBehind } from './builtins.ts';
import { FETCH_DISPATCHER, noteDispatcher } from './fetch-dispatcher.ts';
import { guard, guardLazily, guardPrototype } from './guard.ts';
import { afterEveryFile, afterThisFile, guardSetting } from './hidden-state.ts';
import { afterCall } from './intercept.ts';
import { getPrototypeOf, realGlobal } from './primordials.ts';
import { trackSignalTimers } from './timers.ts';

/** Values whose prototypes no global leads to. */
function hiddenKinds(): object[] {
  const generator = function* (): Generator {};
  const asyncGenerator = async function* (): AsyncGenerator {};
  const timer = setTimeout(() => {}, 1);
  const immediate = setImmediate(() => {});
  clearTimeout(timer);
  clearImmediate(immediate);
  return [
    [].values(),
    new Map().values(),
    new Set().values(),
    ''[Symbol.iterator](),
    ''.matchAll(/(?:)/g),
    new URLSearchParams().values(),
    async () => {},
    generator,
    generator.prototype,
    asyncGenerator,
    asyncGenerator.prototype,
    timer,
    immediate,
  ];
}

function guardConsole(): void {
  const { groupEnd } = console;
  for (const key of ['group', 'groupCollapsed']) afterCall(console, key, () => afterThisFile(groupEnd));
  // What `console.count` and `console.time` remember.
  for (const key of Reflect.ownKeys(console)) {
    const value: unknown = Reflect.getOwnPropertyDescriptor(console, key)?.value;
    if (Object.prototype.toString.call(value) === '[object Map]')
      afterEveryFile(() => (value as Map<unknown, unknown>).clear());
  }
}

function guardLoadedGlobal(key: string, value: unknown): void {
  loadModuleBehind(key);
  noteDispatcher();
  if (key === 'AbortSignal') trackSignalTimers(value as object);
  guard(value, key, 0);
}

export function guardGlobals(): void {
  // First, so that it is the first to be repaired.
  guardPrototype(Object.prototype);
  guardConsole();
  // These two have setters, and are read too often to be worth a getter of ours.
  const eager = ['process', 'Buffer'];
  for (const key of eager) {
    const { get, set } = Reflect.getOwnPropertyDescriptor(realGlobal, key) ?? {};
    if (get && set) guardSetting(get.bind(realGlobal), set.bind(realGlobal));
  }
  guardLazily(realGlobal, 'globalThis', { shallow: eager, ignored: [FETCH_DISPATCHER], seen: guardLoadedGlobal });
  guard(Buffer, 'Buffer', 0);
  for (const value of hiddenKinds()) guardPrototype(getPrototypeOf(value));
}
