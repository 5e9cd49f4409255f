import { cannotUndo, guardSetting } from './hidden-state.ts';
import { realGlobal, realProcess } from './primordials.ts';

export const FETCH_DISPATCHER = Symbol.for('undici.globalDispatcher.1');

type AgentClass = new () => object;

/** `fetch` keeps its connections, and any mock of the network, in one global that cannot be deleted. */
export function guardFetchDispatcher(): void {
  const { moduleLoadList } = realProcess as unknown as { moduleLoadList: string[] };
  let Agent: AgentClass | undefined;
  let clean = realGlobal[FETCH_DISPATCHER];

  function renew(): void {
    const used = realGlobal[FETCH_DISPATCHER] as object | undefined;
    if (used?.constructor.name === 'Agent') Agent ??= used.constructor as AgentClass;
    // Until Node's `fetch` has loaded, it will make a dispatcher of its own where it finds none.
    if (!moduleLoadList.some((entry) => entry.endsWith('/undici'))) clean = undefined;
    else if (Agent) clean = new Agent();
    else return cannotUndo('the dispatcher of fetch was replaced');
    realGlobal[FETCH_DISPATCHER] = clean;
  }

  guardSetting(
    () => realGlobal[FETCH_DISPATCHER],
    (baseline) => {
      // Lasting work has put one there.

      if (baseline !== undefined) realGlobal[FETCH_DISPATCHER] = baseline;
      else if (realGlobal[FETCH_DISPATCHER] !== clean) renew();
    },
  );
}
