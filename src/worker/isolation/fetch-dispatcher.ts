// `fetch` keeps its connections, and any mock of the network, in one global that cannot be deleted.
import { afterEveryFile, cannotUndo, guardSetting } from './hidden-state.ts';
import { realGlobal, realProcess } from './primordials.ts';

export const FETCH_DISPATCHER = Symbol.for('undici.globalDispatcher.1');

const { moduleLoadList } = realProcess as unknown as { moduleLoadList: string[] };
let Agent: (new () => object) | undefined;

/** Node does not export the class of its dispatcher, so it is learnt from the first that is seen. */
export function noteDispatcher(): void {
  const dispatcher = realGlobal[FETCH_DISPATCHER] as object | undefined;
  if (dispatcher?.constructor?.name === 'Agent') Agent ??= dispatcher.constructor as new () => object;
}

function newDispatcher(): object | undefined {
  noteDispatcher();
  // Until Node's `fetch` has loaded, it will make a dispatcher of its own where it finds none.
  if (!moduleLoadList.some((entry) => entry.endsWith('/undici'))) return undefined;
  if (!Agent) cannotUndo('the dispatcher of fetch was replaced');
  return Agent && new Agent();
}

export function guardFetchDispatcher(): void {
  afterEveryFile(() => {
    const dispatcher = realGlobal[FETCH_DISPATCHER] as { closed?: boolean; destroyed?: boolean } | undefined;
    if (dispatcher?.closed || dispatcher?.destroyed) cannotUndo('the dispatcher of fetch was closed');
  });
  guardSetting(
    () => realGlobal[FETCH_DISPATCHER],
    // There is one in the baseline only where it was loaded before that was taken, or by lasting work.
    (baseline) => (realGlobal[FETCH_DISPATCHER] = baseline ?? newDispatcher()),
  );
}
