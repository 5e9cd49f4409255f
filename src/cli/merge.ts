import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import glob from 'fast-glob';
import type { RunConfig } from '../config/run-config.ts';
import { UsageError } from '../protocol/errors.ts';
import { EXIT } from '../protocol/exit-codes.ts';
import type { Report } from '../protocol/results.ts';
import { mergeShards } from '../reporters/merge.ts';
import { readSavedReport } from '../reporters/saved-report.ts';
import { publish, refuseOverwriting } from './publish.ts';

/** Not every shell expands `shard-*.json`. */
function expand(name: string, cwd: string): string[] {
  if (existsSync(resolve(cwd, name)) || !glob.isDynamicPattern(name)) return [name];
  const found = glob.sync(process.platform === 'win32' ? name.replaceAll('\\', '/') : name, { cwd });
  if (found.length === 0) throw new UsageError(`${name}: no file matches this`);
  return found.toSorted();
}

/** Writes the coverage reports and judges the thresholds, which no single shard could. */
async function judgeCoverage(report: Report, { coverage, root }: RunConfig): Promise<Report> {
  if (!report.coverage || !coverage) return report;
  const { text, errors } = await (await import('../coverage/write.ts')).writeCoverage(report.coverage, coverage, root);
  const exitCode = errors.length > 0 && report.exitCode === EXIT.ok ? EXIT.failed : report.exitCode;
  return { ...report, coverageText: text, errors: [...report.errors, ...errors], exitCode };
}

/** `evergreen merge shard-*.json`: one report from the shards of a run. */
export async function mergeCommand(files: string[], config: RunConfig): Promise<number> {
  const names = files.flatMap((name) => expand(name, config.cwd));
  refuseOverwriting(names, config.reporters, config.cwd);
  const parts = names.map((name) => ({ name, report: readSavedReport(name, config.cwd) }));
  return publish(await judgeCoverage(await mergeShards(parts, config), config), config);
}
