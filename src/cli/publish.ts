import type { RunConfig } from '../config/run-config.ts';
import type { Report } from '../protocol/results.ts';
import { createReporters } from '../reporters/create.ts';
import { replay } from '../reporters/replay.ts';

/** Feeds a finished run to the config's reporters as though it were happening, and gives its exit code. */
export async function publish(report: Report, config: RunConfig): Promise<number> {
  const reporters = await createReporters(config.reporters, config);
  for (const event of replay(report)) for (const reporter of reporters) await reporter.onEvent?.(event);
  for (const reporter of reporters) await reporter.onEnd?.(report);
  return report.exitCode;
}
