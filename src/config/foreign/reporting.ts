// Reporters and coverage, which Vitest and Jest write in nearly the same way.
import { resolve } from 'node:path';
import { isRecord, listOf, TERMINAL_STYLES, thresholdsOf } from '../entries.ts';
import type { Layer } from '../layer.ts';
import type { CoverageConfig, ReporterEntry } from '../run-config.ts';
import type { Options } from './options.ts';

const METRICS = Object.keys(thresholdsOf(0));

/** `name` or `[name, options]`. */
export function named(entry: unknown): { name: string; options: Record<string, unknown> } {
  const [name, options] = listOf(entry);
  return { name: typeof name === 'string' ? name : 'an object', options: isRecord(options) ? options : {} };
}

/** The terminal is always there. Of the others, only those whose format is a standard are carried over. */
export function readReporters(
  options: Options,
  junitPath: (own: Record<string, unknown>) => string,
  base: string,
): { entries: ReporterEntry[] | undefined; verbosity: number | undefined } {
  const entries: ReporterEntry[] = [{ use: 'terminal', path: null, options: {} }];
  let verbosity: number | undefined;
  for (const { name, options: own } of listOf(options.any('reporters')).map(named)) {
    if (TERMINAL_STYLES.has(name)) verbosity = Math.max(0, TERMINAL_STYLES.get(name) as number);
    else if (/^(jest-)?junit$/.test(name))
      entries.push({ use: 'junit', path: resolve(base, junitPath(own)), options: {} });
    else if (!/^(summary|github-actions)$/.test(name)) options.refuse('reporters', name);
  }
  return { entries: entries.length > 1 ? entries : undefined, verbosity };
}

export function readThresholds(options: Options): CoverageConfig['thresholds'] {
  const given = METRICS.flatMap((metric) => {
    const value = options.any(metric);
    if (typeof value === 'number' && value >= 0) return [[metric, value]];
    if (value !== undefined) options.refuse(metric, String(value));
    return [];
  });
  return Object.fromEntries(given);
}

export function coverageReporters(value: unknown): string[] | undefined {
  return value === undefined ? undefined : listOf(value).map((entry) => named(entry).name);
}

/** Globs of which some start with `!`. */
export function coverageGlobs(globs: string[] | undefined, excluded: string[] = []): Layer['coverage'] {
  const include = globs?.filter((glob) => !glob.startsWith('!'));
  const negated = globs?.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1)) ?? [];
  return { include: include?.length ? include : undefined, exclude: [...negated, ...excluded] };
}
