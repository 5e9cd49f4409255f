import { UsageError } from '../protocol/errors.ts';
import { EXIT } from '../protocol/exit-codes.ts';
import { escapeControls } from '../protocol/ids.ts';
import type { Report, Shard } from '../protocol/results.ts';
import { byFile, summarize } from './results.ts';

/** A saved report, and the name of its file. */
export interface Part {
  name: string;
  report: Report;
}

const MISSING_NAMED = 20;

function problemsOf(parts: Part[]): string[] {
  const problems: string[] = [];
  const seen = new Map<number, string>();
  let first: (Shard & { name: string; covered: boolean }) | undefined;
  for (const { name, report } of parts) {
    const { shard } = report.run;
    if (shard === null) {
      problems.push(`${name} is not a shard: it was not run with --shard`);
      continue;
    }
    const covered = report.coverage !== undefined;
    first ??= { ...shard, name, covered };
    const label = `shard ${shard.index}/${shard.count}`;
    if (shard.count !== first.count) {
      problems.push(`${name} is ${label}, but ${first.name} is one of ${first.count}`);
      continue;
    }
    if (shard.digest !== first.digest) {
      problems.push(`${name} is from another set of files, or was split by other --timings, than ${first.name}`);
    } else if (seen.has(shard.index)) problems.push(`${label} is repeated: ${seen.get(shard.index)} and ${name}`);
    else if (report.stop?.cause === 'interrupted') problems.push(`${label} was interrupted: ${name}`);
    else if (covered !== first.covered) problems.push(`only one of ${first.name} and ${name} was run with --coverage`);
    seen.set(shard.index, name);
  }
  const count = first?.count ?? 0;
  for (let index = 1, named = 0; index <= count && named < MISSING_NAMED; index++) {
    if (!seen.has(index)) named = problems.push(`shard ${index}/${count} is missing`);
  }
  return problems;
}

/** What every shard says alike, such as a warning about the config, is said once. */
function distinct<Item>(lists: Item[][]): Item[] {
  const earlier = new Set<string>();
  return lists.flatMap((list) => {
    const fresh = list.filter((item) => !earlier.has(JSON.stringify(item)));
    for (const item of fresh) earlier.add(JSON.stringify(item));
    return fresh;
  });
}

async function mergeCoverage(reports: Report[]): Promise<Pick<Report, 'coverage'>> {
  if (reports.some((report) => report.coverage === undefined)) return {};
  const { default: istanbul } = await import('istanbul-lib-coverage');
  const sum = istanbul.createCoverageMap();
  for (const { coverage } of reports) sum.merge(coverage as Parameters<typeof sum.merge>[0]);
  return { coverage: JSON.parse(JSON.stringify(sum)) as Report['coverage'] };
}

function exitCodeOf(reports: Report[], passWithNoTests: boolean): number {
  const failures = reports.map((report) => report.exitCode).filter((code) => code !== EXIT.ok && code !== EXIT.noTests);
  if (failures.length > 0) return Math.max(...failures);
  return passWithNoTests || reports.some((report) => report.tests.length > 0) ? EXIT.ok : EXIT.noTests;
}

/** The report of the whole run. Refuses anything but one complete set of shards. */
export async function mergeShards(parts: Part[], options: { passWithNoTests: boolean }): Promise<Report> {
  const problems = problemsOf(parts);
  if (problems.length > 0) {
    throw new UsageError(['these shards cannot be merged:', ...problems.map(escapeControls)].join('\n  '));
  }
  const indexOf = (report: Report): number => report.run.shard?.index ?? 0;
  const reports = parts.map((part) => part.report).toSorted((a, b) => indexOf(a) - indexOf(b));
  const [first] = reports as [Report];
  const runs = reports.map((report) => report.run);
  const tests = reports.flatMap((report) => report.tests).sort(byFile);
  const notes = distinct(runs.map((run) => run.notes.filter((note) => !/^shard \d+\/\d+/.test(note))));
  return {
    version: first.version,
    // Shards run side by side, so the run took as long as the slowest.
    summary: summarize(tests, Math.max(...reports.map((report) => report.summary.durationMs))),
    tests,
    errors: distinct(reports.map((report) => report.errors)).sort(byFile),
    warnings: distinct(reports.map((report) => report.warnings)),
    files: reports.flatMap((report) => report.files).sort(byFile),
    run: {
      ...first.run,
      startedAt: runs.map((run) => run.startedAt).toSorted()[0] as string,
      workers: runs.reduce((sum, run) => sum + run.workers, 0),
      fileCount: runs.reduce((sum, run) => sum + run.fileCount, 0),
      notes: [...notes, `merged from ${reports.length} ${reports.length === 1 ? 'shard' : 'shards'}`],
      seed: runs.every((run) => run.seed === first.run.seed) ? first.run.seed : null,
      shard: null,
    },
    interrupted: false,
    stop: reports.find((report) => report.stop !== null)?.stop ?? null,
    exitCode: exitCodeOf(reports, options.passWithNoTests),
    ...(await mergeCoverage(reports)),
  };
}
