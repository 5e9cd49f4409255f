import type { Clock, Config, FakeMethod } from '@sinonjs/fake-timers';
import { RealDate } from '../../host/originals.ts';
import type { Rules } from '../../protocol/dialects.ts';
import { freshLibrary } from '../fresh-library.ts';
import { createMock } from '../function.ts';
import { state } from '../state.ts';
import type { FakeTimerOptions, Procedure } from '../types.ts';
import { keepingNodeReal, TIMERS } from './node-timers.ts';

export interface Installation {
  clock: Clock;
  uninstall(): void;
}

type Library = typeof import('./library.ts');
type Functions = Record<string, Procedure>;

const FRAMES = ['requestAnimationFrame', 'cancelAnimationFrame'];

const DEFAULTS: Record<Rules['fakeTimers'], { fakes(name: string): boolean; loopLimit: number }> = {
  vitest: { fakes: (name) => name !== 'nextTick' && name !== 'queueMicrotask', loopLimit: 10_000 },
  'vitest-2': { fakes: (name) => name === 'Date' || TIMERS.includes(name), loopLimit: 10_000 },
  jest: { fakes: () => true, loopLimit: 100_000 },
};

/** Keyed by something that is new for each test file. */
const libraries = new WeakMap<object, Library>();

function toConfig(options: FakeTimerOptions, available: string[]): Config {
  const defaults = DEFAULTS[state.rules.fakeTimers];
  const legacy = options.legacyFakeTimers ? [...TIMERS, ...FRAMES, 'nextTick'] : undefined;
  const spared = options.doNotFake ?? options.toNotFake ?? [];
  const chosen = options.toFake ?? legacy ?? available.filter(defaults.fakes);
  const toFake = chosen.filter((name) => !spared.includes(name));
  const { advanceTimers } = options;
  return {
    now: new RealDate(options.now as number).getTime(),
    // The library takes an empty list for "everything".
    ...(toFake.length > 0 ? { toFake: toFake as FakeMethod[] } : { toNotFake: available as FakeMethod[] }),
    loopLimit: options.timerLimit ?? options.loopLimit ?? defaults.loopLimit,
    shouldAdvanceTime: options.shouldAdvanceTime ?? Boolean(advanceTimers),
    advanceTimeDelta: typeof advanceTimers === 'number' ? advanceTimers : options.advanceTimeDelta,
    shouldClearNativeTimers: options.shouldClearNativeTimers ?? true,
    ignoreMissingTimers: true,
  };
}

export function installClock(options: FakeTimerOptions): Installation {
  const library = libraries.get(state.mocks) ?? (freshLibrary('fake-timers') as Library);
  libraries.set(state.mocks, library);
  const fakeTimers = library.withGlobal(globalThis as unknown as Record<string, unknown>);
  let clock!: Clock;
  const release = keepingNodeReal(
    () => (clock = fakeTimers.install(toConfig(options, Object.keys(fakeTimers.timers)))),
  );
  // Jest's legacy timers are mock functions, and tests look at their calls.
  const globals = globalThis as unknown as Functions;
  for (const key of options.legacyFakeTimers ? TIMERS : []) {
    if (globals[key] && 'clock' in globals[key]) globals[key] = createMock({ original: globals[key] });
  }

  return {
    clock,
    uninstall() {
      clock.uninstall();
      release();
    },
  };
}
