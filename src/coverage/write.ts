import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { CoverageMap, FileCoverageData } from 'istanbul-lib-coverage';
import type { Context } from 'istanbul-lib-report';
import type { ReportType } from 'istanbul-reports';
import type { CoverageConfig } from '../config/run-config.ts';
import { readBytes, writeAtomic } from '../host/files.ts';
import { readText } from '../host/text.ts';
import type { Report, RunError } from '../protocol/results.ts';
import { coverageError } from './coverage-error.ts';
import { formatOf } from './formats.ts';
import { missedThresholds } from './thresholds.ts';

const TABLE_WIDTH = 100;

/** Istanbul puts a file's name into headings and links as it is, so there markup becomes its full-width twin. */
function nameInPages(path: string): string {
  return path.replace(/[<>&"#%?]/g, (char) => String.fromCharCode(char.charCodeAt(0) + 0xfee0));
}

async function mapOf(data: Report['coverage'], pathOf: (file: string) => string): Promise<CoverageMap> {
  const map = (await import('istanbul-lib-coverage')).default.createCoverageMap();
  for (const [file, counts] of Object.entries(data ?? {})) {
    map.addFileCoverage({ ...structuredClone(counts as FileCoverageData), path: pathOf(file) });
  }
  return map;
}

async function contextFor(data: Report['coverage'], root: string, dir: string, isPages: boolean): Promise<Context> {
  const pathOf = (file: string): string => resolve(root, isPages ? nameInPages(file) : file);
  const sources = new Map(Object.keys(data ?? {}).map((file) => [pathOf(file), resolve(root, file)]));
  return (await import('istanbul-lib-report')).default.createContext({
    dir,
    coverageMap: await mapOf(data, pathOf),
    sourceFinder: (path) => readText(sources.get(path) ?? path),
  });
}

/** Istanbul writes in place, so it is given a folder of its own and each file is then moved whole. */
async function writeReports(data: Report['coverage'], coverage: CoverageConfig, root: string): Promise<string> {
  const { default: reports } = await import('istanbul-reports');
  const dir = mkdtempSync(join(tmpdir(), 'evergreen-coverage-'));
  try {
    let text = '';
    for (const { istanbul, table } of coverage.reporters.map(formatOf)) {
      const options = { projectRoot: root, ...(table && { file: table, maxCols: TABLE_WIDTH }) };
      const context = await contextFor(data, root, dir, istanbul.startsWith('html'));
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
  const map = await mapOf(data, (file) => file);
  const errors = missedThresholds(map.getCoverageSummary(), coverage.thresholds);
  try {
    return { text: await writeReports(data, coverage, root), errors };
  } catch (error) {
    return {
      text: '',
      errors: [...errors, coverageError(`cannot write the coverage reports: ${(error as Error).message}`)],
    };
  }
}
