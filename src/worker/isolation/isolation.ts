import { now } from '../../host/originals.ts';
import type { Settings } from '../../protocol/settings.ts';
import { guardBuiltins, noticeBuiltins, syncBuiltins } from './builtins.ts';
import { guardFetchDispatcher } from './fetch-dispatcher.ts';
import { guardGlobals } from './globals.ts';
import {
  areHandlesEnding,
  closeIdleHandles,
  forgetHandles,
  keepOpenHandles,
  openHandles,
  trackHandles,
} from './handles.ts';
import { guard } from './guard.ts';
import { grownHeap } from './heap.ts';
import { forgetHiddenState, restoreHiddenState } from './hidden-state.ts';
import { isKeepingChanges } from './lasting.ts';
import { restoreListeners } from './listeners.ts';
import { type Leak, recordOrigins } from './origin.ts';
import { each, enumerableKeys } from './primordials.ts';
import { guardProcess } from './process-state.ts';
import { restoreProperties } from './properties.ts';
import { pendingRequest } from './requests.ts';
import { pause, settle } from './settle.ts';
import { clearTimers, forgetTimers, timerLeaks, trackTimers } from './timers.ts';

export interface Restored {
  /** Why this worker must not run another file. */
  retire: string | null;
  /** Empty without `detectLeaks`. */
  leaks: Leak[];
}

export interface Isolation {
  /** The first call takes the baseline. What is set after it is undone by `restore`. A last file needs none. */
  begin(settings: Settings, file?: { isLast: boolean }): void;
  /** For the runner's own functions and objects, which every file is given and might patch. After `begin`. */
  guardExports(exports: Record<string, unknown>): void;
  /** After the last test: lets what is about to fire do so. */
  settle(): Promise<void>;
  restore(): Promise<Restored>;
}

/** Waiting this long for a socket to close or a child to end is cheaper than a new worker. */
const GRACE_MS = 50;

function takeBaselines(): void {
  guardGlobals();
  guardProcess();
  guardFetchDispatcher();
  guardBuiltins();
  keepOpenHandles();
}

/** Gives what could not be undone. Until the properties are back, no built-in can be trusted. */
function undoChanges(leaks: Leak[] | null): string | null {
  const { changed, stuck } = restoreProperties();
  leaks?.push(...timerLeaks());
  if (stuck) return stuck;
  syncBuiltins(changed);
  clearTimers();
  restoreListeners();
  closeIdleHandles();
  return restoreHiddenState();
}

function isEnding(): boolean {
  return areHandlesEnding() || pendingRequest() !== undefined;
}

async function waitForEndings(): Promise<void> {
  for (const end = now() + GRACE_MS; isEnding() && now() < end;) await pause(1);
  await pause(0);
}

async function restoreAll(detectLeaks: boolean): Promise<Restored> {
  const leaks: Leak[] = [];
  let retire = undoChanges(detectLeaks ? leaks : null);
  if (isEnding() && (retire === null || detectLeaks)) {
    await waitForEndings();
    // The file's callbacks have run meanwhile.
    retire ??= undoChanges(detectLeaks ? leaks : null);
  }
  const open = openHandles();
  const request = pendingRequest();
  forgetHandles();
  if (open[0]) retire ??= `${open[0].what} was left open`;
  if (request) retire ??= `${request} was still under way`;
  if (isKeepingChanges()) retire ??= 'the set-up of something lasting had not finished';
  return { retire: retire ?? grownHeap(), leaks: detectLeaks ? [...open, ...leaks] : [] };
}

async function reportOnly(detectLeaks: boolean): Promise<Restored> {
  if (detectLeaks && isEnding()) await waitForEndings();
  const leaks = detectLeaks ? [...openHandles(), ...timerLeaks()] : [];
  forgetHandles();
  forgetTimers();
  forgetHiddenState();
  return { retire: null, leaks };
}

/** Made once, after the worker has put its own patches on `process`, its streams and the console. */
export function createIsolation(): Isolation {
  let hasBaselines = false;
  let restores = false;
  let detectLeaks = false;
  trackTimers();
  trackHandles();
  noticeBuiltins();
  return {
    begin(settings, file) {
      restores = settings.isolate === 'restore' && !file?.isLast;
      detectLeaks = settings.detectLeaks;
      recordOrigins(detectLeaks);
      if (!restores || hasBaselines) return;
      hasBaselines = true;
      takeBaselines();
    },
    guardExports(exports) {
      if (!restores) return;
      // These two are meant to be extended, and undo that themselves.
      each(enumerableKeys(exports), (name) => name === 'expect' || name === 'chai' || guard(exports[name], name, 0));
    },
    settle,
    async restore() {
      try {
        return await (restores ? restoreAll(detectLeaks) : reportOnly(detectLeaks));
      } catch (error) {
        // Whatever broke the clean-up, a new worker is free of it.
        return { retire: `the clean-up failed: ${(error as Error | undefined)?.message}`, leaks: [] };
      }
    },
  };
}
