import { RECORDER, SUBJECT, type Recording } from './site.ts';

const evidence = (): typeof import('./evidence.ts') => require('./evidence.ts') as typeof import('./evidence.ts');

let offered: Recording | undefined;

/** Defines the global that rewritten code calls. All but `offer` run only once something has been thrown. */
export function installRecorder(): void {
  const recorder = {
    /** Comes just before an assertion whose failure will not be thrown at the place of the call. */
    offer(recording: Recording): void {
      offered = recording;
    },
    failed(thrown: unknown, ...recordings: unknown[]): void {
      for (const recording of recordings) if (recording) attachRecording(thrown, recording as Recording);
    },
    locals(...capture: Parameters<ReturnType<typeof evidence>['keepLocals']>): void {
      try {
        evidence().keepLocals(...capture);
      } catch {
        // The stack may have run out, and the user's own error must go on its way.
      }
    },
  };
  Object.defineProperty(globalThis, RECORDER, { value: recorder, configurable: true });
}

/** The recording of the assertion that is being called with `subject` as its first argument, if it has one. */
export function takeRecording(subject: unknown): Recording | undefined {
  if (offered === undefined) return undefined;
  const recording = offered;
  offered = undefined;
  return !(SUBJECT in recording) || Object.is(recording[SUBJECT], subject) ? recording : undefined;
}

export function attachRecording(error: unknown, recording: Recording | undefined): void {
  if (recording === undefined) return;
  try {
    evidence().keepRecording(error, recording);
  } catch {
    // As above: an explanation is never worth replacing the error for.
  }
}
