import { createFileLog } from '../host/file-log.ts';
import { observeFs } from '../host/fs-observer.ts';
import type { Observation } from '../protocol/recording.ts';

export interface SetupFiles {
  aroundStart(start: () => Promise<boolean>): Promise<boolean>;
  /** Null if it has not run. */
  observations(): Observation[] | null;
}

/** Sees what global set-up and plugins read and write as they start, in the main process. */
export function observeSetup(onWrite?: Parameters<typeof createFileLog>[0]): SetupFiles {
  const log = createFileLog(onWrite);
  let state: 'waiting' | 'failed' | 'started' = 'waiting';
  return {
    async aroundStart(start) {
      if (state === 'started') return start();
      const stop = observeFs(log.note);
      const started = await start().finally(stop);
      state = started ? 'started' : 'failed';
      return started;
    },
    observations: () => (state === 'waiting' ? null : log.observations()),
  };
}
