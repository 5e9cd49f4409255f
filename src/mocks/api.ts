import type { ModuleMocks } from './modules.ts';
import type {
  FakeTimerOptions,
  Mock,
  Mockable,
  Mocked,
  MockInstance,
  Procedure,
  ReplacedProperty,
  WaitOptions,
} from './types.ts';

export interface RuntimeConfig {
  testTimeout?: number;
  hookTimeout?: number;
  clearMocks?: boolean;
  mockReset?: boolean;
  restoreMocks?: boolean;
  unstubEnvs?: boolean;
  unstubGlobals?: boolean;
  fakeTimers?: FakeTimerOptions;
}

export type TickMode = 'manual' | 'nextTimerAsync' | 'nextAsync' | 'interval';
export type Truthy<T> = Exclude<Awaited<T>, false | '' | 0 | null | undefined>;
type MethodsOf<T> = { [K in keyof T]-?: NonNullable<T[K]> extends Mockable ? K : never }[keyof T];

/** The type of `mock`, `vi` and `jest`. */
export interface MockApi extends ModuleMocks {
  fn<T extends Mockable = Procedure>(implementation?: T): Mock<T>;
  spyOn<T extends object, K extends keyof T>(object: T, key: K, access: 'get'): MockInstance<() => T[K]>;
  spyOn<T extends object, K extends keyof T>(object: T, key: K, access: 'set'): MockInstance<(value: T[K]) => void>;
  spyOn<T extends object, K extends MethodsOf<T>>(object: T, key: K): Mock<Extract<T[K], Mockable>>;
  replaceProperty<T extends object, K extends keyof T>(object: T, key: K, value: T[K]): ReplacedProperty<T[K]>;
  isMockFunction(value: unknown): value is Mock;
  /** Only tells TypeScript that the value is mocked. */
  mocked<T>(value: T, options?: boolean | { deep?: boolean; partial?: boolean; shallow?: boolean }): Mocked<T>;
  defineHelper<T extends Procedure>(helper: T): T;
  clearAllMocks(): MockApi;
  resetAllMocks(): MockApi;
  restoreAllMocks(): MockApi;

  stubEnv(name: string, value: string | boolean | undefined): MockApi;
  stubGlobal(name: PropertyKey, value: unknown): MockApi;
  unstubAllEnvs(): MockApi;
  unstubAllGlobals(): MockApi;

  /** Waits until `callback` neither throws nor rejects, and gives its value. */
  waitFor<T>(callback: () => T, options?: number | WaitOptions): Promise<Awaited<T>>;
  /** Waits until `callback` gives something truthy. A throw ends the wait. */
  waitUntil<T>(callback: () => T, options?: number | WaitOptions): Promise<Truthy<T>>;

  useFakeTimers(options?: FakeTimerOptions): MockApi;
  useRealTimers(): MockApi;
  isFakeTimers(): boolean;
  setSystemTime(time?: number | string | Date): MockApi;
  getMockedSystemTime(): Date | null;
  getRealSystemTime(): number;
  now(): number;
  getTimerCount(): number;
  advanceTimersByTime(ms: number): MockApi;
  advanceTimersByTimeAsync(ms: number): Promise<MockApi>;
  advanceTimersToNextTimer(steps?: number): MockApi;
  advanceTimersToNextTimerAsync(steps?: number): Promise<MockApi>;
  advanceTimersToNextFrame(): MockApi;
  runAllTimers(): MockApi;
  runAllTimersAsync(): Promise<MockApi>;
  runOnlyPendingTimers(): MockApi;
  runOnlyPendingTimersAsync(): Promise<MockApi>;
  runAllTicks(): MockApi;
  runAllImmediates(): MockApi;
  clearAllTimers(): MockApi;
  setTimerTickMode(mode: TickMode | { mode: TickMode; delta?: number }, interval?: number): MockApi;

  /** Changes settings for the rest of this file. */
  setConfig(config: RuntimeConfig): MockApi;
  resetConfig(): MockApi;
  setTimeout(ms: number): MockApi;
  retryTimes(count: number): MockApi;
  getSeed(): number;
  isEnvironmentTornDown(): boolean;
}
