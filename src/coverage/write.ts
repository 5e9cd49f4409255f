import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { CoverageMap, FileCoverageData } from 'istanbul-lib-coverage';
import type { ReportType } from 'istanbul-reports';
import type { CoverageConfig } from '../config/run-config.ts';
import { readBytes, writeAtomic } from '../host/files.ts';
import { readText } from '../host/text.ts';
import type { Report, RunError } from '../protocol/results.ts';
import { coverageError } from './coverage-error.ts';
import { formatOf } from './formats.ts';
import { missedThresholds } from './thresholds.ts';

const TABLE_WIDTH = 100;

/** Istanbul writes in place, so it is given a folder of its own and each file is then moved whole. */
async function writeReports(coverageMap: CoverageMap, coverage: CoverageConfig, root: string): Promise<string> {
  const { default: library } = await import('istanbul-lib-report');
  const { default: reports } = await import('istanbul-reports');
  const dir = mkdtempSync(join(tmpdir(), 'evergreen-coverage-'));
  try {
    const context = library.createContext({ dir, coverageMap, sourceFinder: readText });
    let text = '';
    for (const { istanbul, table } of coverage.reporters.map(formatOf)) {
      const options = { projectRoot: root, ...(table && { file: table, maxCols: TABLE_WIDTH }) };
      reports.create(istanbul as ReportType, options).execute(context);
      if (table) text += readText(join(dir, table));
    }
    for (const name of readdirSync(dir, { recursive: true, encoding: 'utf8' })) {
      if (statSync(join(dir, name)).isFile()) writeAtomic(join(coverage.directory, name), readBytes(join(dir, name)));
    }
    return text;
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

/** Writes the reports and judges the thresholds. `text` is the table for the terminal. */
export async function writeCoverage(
  data: Report['coverage'],
  coverage: CoverageConfig,
  root: string,
): Promise<{ text: string; errors: RunError[] }> {
  const { default: istanbul } = await import('istanbul-lib-coverage');
  const map = istanbul.createCoverageMap();
  for (const [file, counts] of Object.entries(data ?? {})) {
    map.addFileCoverage({ ...structuredClone(counts as FileCoverageData), path: resolve(root, file) });
  }
  const errors = missedThresholds(map.getCoverageSummary(), coverage.thresholds);
  try {
    return { text: await writeReports(map, coverage, root), errors };
  } catch (error) {
    return {
      text: '',
      errors: [...errors, coverageError(`cannot write the coverage reports: ${(error as Error).message}`)],
    };
  }
}
