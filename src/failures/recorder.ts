import { RECORDER, SUBJECT, type Recording } from './site.ts';

type Evidence = typeof import('./evidence.ts');

let offered: Recording | undefined;

function withEvidence(work: (evidence: Evidence) => void): void {
  try {
    work(require('./evidence.ts') as Evidence);
  } catch {
    // The stack may have run out. An explanation is never worth replacing the user's error for.
  }
}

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
    locals(...capture: Parameters<Evidence['keepLocals']>): void {
      withEvidence(({ keepLocals }) => keepLocals(...capture));
    },
    caught(): void {
      withEvidence(({ forgetPrimitive }) => forgetPrimitive());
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
  if (recording !== undefined) withEvidence(({ keepRecording }) => keepRecording(error, recording));
}
