import type { RunConfig } from '../config/run-config.ts';
import { EXIT } from '../protocol/exit-codes.ts';
import type { Report } from '../protocol/results.ts';
import { createReporters } from '../reporters/create.ts';
import { replay } from '../reporters/replay.ts';
import { Broadcast } from '../runner/broadcast.ts';

/** Feeds a finished run to the config's reporters as though it were happening, and gives its exit code. */
export async function publish(report: Report, config: RunConfig): Promise<number> {
  const broadcast = new Broadcast(await createReporters(config.reporters, config));
  for (const event of replay(report)) {
    broadcast.emit(event);
    await broadcast.backlog();
  }
  const { exitCode } = await broadcast.end();
  // A shell would take the code of a signal to mean that this process had got it.
  return exitCode >= EXIT.SIGINT ? EXIT.failed : exitCode;
}
