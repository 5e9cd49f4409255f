import { runLasting } from '../../tree/current.ts';
import { markHandles } from './handles.ts';
import { markSettings } from './hidden-state.ts';
import { markListeners } from './listeners.ts';
import { each, RealPromise } from './primordials.ts';
import { markVariables } from './process-state.ts';
import { markProperties } from './properties.ts';

let depth = 0;
let accepts: (() => void)[] = [];

function open(): void {
  if (depth++ === 0) accepts = [markProperties(), markSettings(), markVariables(), markListeners(), markHandles()];
}

function close(): void {
  if (--depth === 0) each(accepts, (accept) => accept());
}

/** For a file that ended while such work was still under way: what it does from now on cannot be told apart. */
export function isKeepingChanges(): boolean {
  return depth > 0;
}

/**
 * Runs work that is done once for each worker, such as a module that stays loaded or the set-up of a worker's fixture.
 * What it starts is lasting, and what it changes until it returns, or until its promise settles, joins the baseline.
 */
export function keepChanges<T>(work: () => T): T {
  open();
  let result: T | undefined;
  try {
    return (result = runLasting(work));
  } finally {
    if (result instanceof RealPromise) result.then(close, close);
    else close();
  }
}
