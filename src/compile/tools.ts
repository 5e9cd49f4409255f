import { withRealHost } from './real-host.ts';

type Lasting = <T>(work: () => T) => T;

let lasting: Lasting = (work) => work();

/** How this process marks work whose threads, processes and patches must outlast a test file. */
export function setLasting(wrap: Lasting): void {
  lasting = wrap;
}

export function startTool<T>(start: () => T): T {
  return lasting(() => withRealHost(start));
}
