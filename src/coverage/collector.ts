import type { CoverageConfig, RunConfig } from '../config/run-config.ts';
import { projectPath } from '../host/paths.ts';
import { readText } from '../host/text.ts';
import type { ScriptHits } from '../protocol/coverage.ts';
import type { Report, RunError, Warning } from '../protocol/results.ts';
import { convertFile } from './convert.ts';
import { formatOf } from './formats.ts';
import { filesToMeasure } from './scope.ts';
import { type Compiled, sourceCounts } from './source-counts.ts';
import { addRanges, type Tally } from './tally.ts';
import { writeCoverage } from './write.ts';

export interface CoverageOutcome {
  data: NonNullable<Report['coverage']>;
  /** The table for the terminal. */
  text: string;
  errors: RunError[];
  warnings: Warning[];
}

/** One for a whole session: a warm worker sends each module's code only once. */
export interface Coverage {
  /** Takes what a worker's `takeCoverage` gave. */
  add(data: unknown): void;
  /** Ends a run: writes its reports, judges the thresholds and starts counting anew. */
  finish(): Promise<CoverageOutcome>;
}

/** One compiled form of a file. Suites with different settings may each have their own. */
interface Script {
  compiled: Compiled;
  tally: Tally | null;
}

function measure(path: string, scripts: Script[]): ReturnType<typeof convertFile> {
  const source = readText(path);
  const counters = scripts.flatMap(({ compiled, tally }) => {
    if (!tally) return [];
    if (compiled.map.sourcesContent[0] !== source) throw new Error('it changed while the tests ran');
    return sourceCounts(compiled, tally);
  });
  return convertFile(path, source, (start, end) => counters.reduce((sum, countIn) => sum + countIn(start, end), 0));
}

export function createCoverage(config: RunConfig): Coverage {
  const settings = config.coverage as CoverageConfig;
  for (const name of settings.reporters) formatOf(name);
  const files = new Map<string, Map<string, Script>>();

  function add(data: unknown): void {
    for (const { path, digest, ranges, compiled } of data as ScriptHits[]) {
      const scripts = files.get(path) ?? new Map<string, Script>();
      files.set(path, scripts);
      if (compiled) scripts.set(digest, { compiled, tally: scripts.get(digest)?.tally ?? null });
      const script = scripts.get(digest);
      if (!script) throw new Error(`coverage came for ${path} before its code did`);
      addRanges((script.tally ??= new Map()), ranges);
    }
  }

  async function finish(): Promise<CoverageOutcome> {
    const outcome: CoverageOutcome = { data: {}, text: '', errors: [], warnings: [] };
    for (const path of await filesToMeasure(config, settings, [...files.keys()])) {
      const file = projectPath(config.root, path);
      const scripts = [...(files.get(path)?.values() ?? [])];
      try {
        const counts = await measure(path, scripts);
        if (counts) outcome.data[file] = { path: file, ...counts };
      } catch (error) {
        outcome.warnings.push({ id: file, message: `left out of coverage: ${(error as Error).message}` });
      }
    }
    for (const scripts of files.values()) for (const script of scripts.values()) script.tally = null;
    // A shard has only part of the counts; the merge judges the whole.
    const thresholds = config.shard ? {} : settings.thresholds;
    return { ...outcome, ...(await writeCoverage(outcome.data, { ...settings, thresholds }, config.root)) };
  }

  return { add, finish };
}
