// Splits one file's time for `--profile`.
import { now } from '../host/originals.ts';
import type { Loader } from '../modules/loader.ts';
import type { FileProfile } from '../protocol/messages.ts';

export interface Stopwatch {
  mark(moment: 'loaded' | 'tested'): void;
  read(): FileProfile;
}

export function startStopwatch(loader: Loader): Stopwatch {
  const moment = (): { at: number; resolveMs: number; compileMs: number } => ({ ...loader.timings(), at: now() });
  const earlierImports = new Map(loader.timings().imports);
  const start = moment();
  const marks: Partial<Record<'loaded' | 'tested', typeof start>> = {};
  /** Without what the loader spent meanwhile, which is counted apart. */
  const between = (from: typeof start, to: typeof start): number =>
    Math.max(0, to.at - from.at - (to.resolveMs - from.resolveMs) - (to.compileMs - from.compileMs));
  return {
    mark: (name) => void (marks[name] = moment()),
    read() {
      const end = moment();
      const { tested = end, loaded = tested } = marks;
      return {
        resolving: end.resolveMs - start.resolveMs,
        compiling: end.compileMs - start.compileMs,
        evaluating: between(start, loaded),
        tests: between(loaded, tested),
        restoring: between(tested, end),
        imports: [...loader.timings().imports]
          .map(([path, ms]): [string, number] => [path, ms - (earlierImports.get(path) ?? 0)])
          .filter(([, ms]) => ms > 0),
      };
    },
  };
}
