import type { RunConfig } from '../config/run-config.ts';
import { UsageError } from '../protocol/errors.ts';
import { readSavedReport } from '../reporters/saved-report.ts';
import { publish, refuseOverwriting } from './publish.ts';

/** `evergreen report RUN.json`: any report, from a saved run. */
export async function reportCommand(files: string[], config: RunConfig): Promise<number> {
  const [file, ...others] = files as [string, ...string[]];
  if (others.length > 0) throw new UsageError('evergreen report takes one file; to join shards, use evergreen merge');
  // The config's own JSON reporter may well be what saved this file, and writes the same run back.
  refuseOverwriting(
    files,
    config.reporters.filter(({ use }) => use !== 'json'),
    config.cwd,
  );
  return publish(readSavedReport(file, config.cwd), config);
}
