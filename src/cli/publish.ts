import { resolve } from 'node:path';
import type { ReporterEntry, RunConfig } from '../config/run-config.ts';
import { UsageError } from '../protocol/errors.ts';
import { EXIT } from '../protocol/exit-codes.ts';
import type { Report } from '../protocol/results.ts';
import { createReporters } from '../reporters/create.ts';
import { replay } from '../reporters/replay.ts';
import { Broadcast } from '../runner/broadcast.ts';

export function refuseOverwriting(names: string[], entries: ReporterEntry[], cwd: string): void {
  const lost = names.find((name) => entries.some(({ path }) => path === resolve(cwd, name)));
  if (lost) throw new UsageError(`a reporter would write over ${lost}, which is being read: give it another path`);
}

/** Feeds a finished run to the config's reporters as though it were happening, and gives its exit code. */
export async function publish(report: Report, config: RunConfig): Promise<number> {
  const broadcast = new Broadcast(await createReporters(config.reporters, { ...config, cacheDir: null }));
  for (const event of replay(report)) {
    broadcast.emit(event);
    await broadcast.backlog();
  }
  const { exitCode } = await broadcast.end();
  // A shell would take the code of a signal to mean that this process had got it.
  return exitCode >= EXIT.SIGINT ? EXIT.failed : exitCode;
}
