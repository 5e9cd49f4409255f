// Node's own modules get their baseline when they are first asked for, before the one who asked can change them.
import Module from 'node:module';
import { guard } from './guard.ts';
import { trackWatchers } from './handles.ts';
import { afterEveryFile, afterThisFile, cannotUndo, guardSetting } from './hidden-state.ts';
import { afterCall, afterNew } from './intercept.ts';
import { apply, bare, define, each, realProcess, safeMap } from './primordials.ts';
import { trackCompression, trackCryptoJobs } from './requests.ts';
import { trackPromisedTimers } from './timers.ts';

const { isBuiltin, syncBuiltinESMExports } = Module;
const { slice } = String.prototype;
const loaded = safeMap<string, object>();
let isGuarding = false;

/** Functions whose effect on the process cannot be taken back. */
const ONE_WAY: Record<string, string[]> = bare({
  cluster: ['setupPrimary', 'setupMaster'],
  crypto: ['setEngine', 'setFips'],
  dns: ['setServers'],
  'dns/promises': ['setServers'],
  inspector: ['open'],
  module: ['register', 'registerHooks'],
  os: ['setPriority'],
  tls: ['setDefaultCACertificates'],
  v8: ['setFlagsFromString'],
  worker_threads: ['setEnvironmentData'],
});

/** Defaults that have a `get…` and a `set…` function. */
const DEFAULTS: Record<string, string[]> = bare({
  dns: ['DefaultResultOrder'],
  'dns/promises': ['DefaultResultOrder'],
  net: ['DefaultAutoSelectFamily', 'DefaultAutoSelectFamilyAttemptTimeout'],
});

const BEHIND_GLOBALS: Record<string, string> = bare({
  BroadcastChannel: 'worker_threads',
  crypto: 'crypto',
  performance: 'perf_hooks',
  PerformanceObserver: 'perf_hooks',
  SubtleCrypto: 'crypto',
});

type Builtins = {
  async_hooks: typeof import('node:async_hooks');
  diagnostics_channel: typeof import('node:diagnostics_channel');
  crypto: typeof import('node:crypto');
  dns: object;
  domain: object;
  timers: object;
  worker_threads: typeof import('node:worker_threads');
  zlib: object;
  fs: typeof import('node:fs');
  module: { _extensions: object };
  perf_hooks: typeof import('node:perf_hooks');
  stream: typeof import('node:stream');
  'timers/promises': object;
  util: typeof import('node:util');
  v8: typeof import('node:v8');
};

interface ActiveChannel {
  unsubscribe(listener: unknown): void;
  unbindStore(store: unknown): void;
}

/** What each module keeps for its callers, beyond its properties. */
const EXTRAS: { [Id in keyof Builtins]: (exports: Builtins[Id]) => void } = bare({
  async_hooks(hooks) {
    afterCall<{ disable(): void }>(hooks, 'createHook', (hook) => afterThisFile(() => hook.disable()));
    // Each one that stays enabled makes every later promise slower.
    afterNew<{ disable(): void }>(hooks, 'AsyncLocalStorage', (storage) => afterThisFile(() => storage.disable()));
  },
  diagnostics_channel(channels) {
    // Every way of subscribing ends at the prototype of a channel that has subscribers, as this one has.
    const active = Object.getPrototypeOf(channels.channel('child_process')) as object;
    const undoWith = (undo: keyof ActiveChannel) => (_: unknown, args: unknown[], channel: ActiveChannel) =>
      afterThisFile(() => channel[undo](args[0]));
    afterCall(active, 'subscribe', undoWith('unsubscribe'));
    afterCall(active, 'bindStore', undoWith('unbindStore'));
  },
  crypto: trackCryptoJobs,
  zlib: trackCompression,
  // One that is not unref'd is found among the open ports.
  worker_threads: ({ BroadcastChannel }) =>
    afterCall(BroadcastChannel.prototype, 'unref', (_, __, channel: { close(): void }) =>
      afterThisFile(() => channel.close()),
    ),
  // Their `promises` lead to another module without asking for it.
  dns: () => require('node:dns/promises'),
  timers: () => require('node:timers/promises'),
  domain: () => cannotUndo('node:domain was loaded, which changes every event emitter'),
  fs: trackWatchers,
  module: ({ _extensions }) => guard(_extensions, 'require.extensions', 0),
  perf_hooks({ performance, PerformanceObserver }) {
    const observe = (_: unknown, __: unknown, observer: { disconnect(): void }): void =>
      afterThisFile(() => observer.disconnect());
    afterCall(PerformanceObserver.prototype, 'observe', observe);
    afterEveryFile(() => {
      performance.clearMarks();
      performance.clearMeasures();
      performance.clearResourceTimings();
    });
  },
  stream({ getDefaultHighWaterMark, setDefaultHighWaterMark }) {
    each([false, true], (objectMode) =>
      guardSetting(
        () => getDefaultHighWaterMark(objectMode),
        (mark) => setDefaultHighWaterMark(objectMode, mark),
      ),
    );
  },
  'timers/promises': trackPromisedTimers,
  util({ inspect }) {
    guard(inspect.defaultOptions, 'util.inspect.defaultOptions', 0);
    // `promisify(setTimeout)` leads there without asking for the module.
    require('node:timers/promises');
  },
  v8(v8) {
    // A copy, because Node's own async hooks go through the original and must never be stopped.
    const promiseHooks = { ...v8.promiseHooks };
    define(v8, 'promiseHooks', { value: promiseHooks });
    each(['onInit', 'onBefore', 'onAfter', 'onSettled', 'createHook'], (key) =>
      afterCall(promiseHooks, key, afterThisFile),
    );
  },
});

function prepare(id: string, exports: object): void {
  const functions = exports as Record<string, ((value?: unknown) => unknown) | undefined>;
  each(ONE_WAY[id] ?? [], (key) => afterCall(exports, key, () => cannotUndo(`${id}.${key}() was called`)));
  each(DEFAULTS[id] ?? [], (name) => {
    const read = functions[`get${name}`];
    const write = functions[`set${name}`];
    if (read && write) guardSetting(read, write);
  });
  (EXTRAS as Record<string, ((exports: object) => void) | undefined>)[id]?.(exports);
}

function noteLoaded(exports: object | undefined, args: unknown[]): void {
  const request = args[0] as string;
  if (!exports || !isBuiltin(request)) return;
  const id = request[4] === ':' ? apply(slice, request, [5]) : request;
  if (loaded.has(id)) return;
  loaded.set(id, exports);
  prepare(id, exports);
  if (isGuarding) guard(exports, id, 2);
}

export function noticeBuiltins(): void {
  afterCall(Module, '_load', noteLoaded);
  afterCall(realProcess, 'getBuiltinModule', noteLoaded);
}

export function guardBuiltins(): void {
  isGuarding = true;
  // Fake timers change it without a test having asked for it.
  require('node:timers');
  loaded.forEach((exports, id) => guard(exports, id, 2));
}

/** Some lazy globals are a module's exports, or lead to them. */
export function loadModuleBehind(globalName: string): void {
  const id = BEHIND_GLOBALS[globalName];
  if (id) require(`node:${id}`);
}

/** Named imports in modules that Node itself loaded are copies, and may have been synced with a test's patch. */
export function syncBuiltins(changed: object[]): void {
  if (changed.length > 0 && [...loaded.values()].some((exports) => changed.includes(exports))) syncBuiltinESMExports();
}
