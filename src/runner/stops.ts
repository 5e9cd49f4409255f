// What can stop a run from outside: the caller's signals, and the run's own time.
import type { Stop } from '../protocol/results.ts';
import type { Dispatch } from './dispatch.ts';

/** The signal that it gives is aborted by any of them. */
export function watchStops(
  { signal, cancel }: { signal?: AbortSignal; cancel?: AbortSignal },
  timeoutTotal: number | null,
  dispatch: Dispatch,
): { signal: AbortSignal; end(): void } {
  const stopped = new AbortController();
  const halt = (stop: Stop, isCancel?: boolean): void => {
    dispatch.halt(stop, isCancel);
    stopped.abort();
  };
  const onSignal = (): void => {
    const by = typeof signal?.reason === 'string' ? ` by ${signal.reason}` : '';
    halt({ cause: 'interrupted', message: `interrupted${by}` });
  };
  const onCancel = (): void => halt({ cause: 'interrupted', message: 'cancelled' }, true);
  const message = `the run ran out of its timeoutTotal of ${timeoutTotal} ms`;
  const timer = timeoutTotal ? setTimeout(() => halt({ cause: 'timeout', message }), timeoutTotal) : undefined;
  if (signal?.aborted) onSignal();
  if (cancel?.aborted) onCancel();
  signal?.addEventListener('abort', onSignal);
  cancel?.addEventListener('abort', onCancel);
  return {
    signal: stopped.signal,
    end(): void {
      clearTimeout(timer);
      signal?.removeEventListener('abort', onSignal);
      cancel?.removeEventListener('abort', onCancel);
    },
  };
}
