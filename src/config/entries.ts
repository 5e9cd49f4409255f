// Values that the flags and the several kinds of config file write in the same way.
import { isAbsolute, resolve } from 'node:path';
import { nearest } from '../host/suggest.ts';
import { UsageError } from '../protocol/errors.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import type { CoverageConfig, ReporterEntry } from './run-config.ts';
import { isScript } from './search.ts';

export function listOf<T>(value: T | readonly T[] | null | undefined): T[] {
  return value === undefined || value === null ? [] : Array.isArray(value) ? value : [value as T];
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isPath(name: string): boolean {
  return /^\.\.?([\\/]|$)/.test(name) || isAbsolute(name);
}

/** The other runners' terminal reporters, and the verbosity at which Evergreen's is most like each. */
export const TERMINAL_STYLES = new Map([
  ['default', 0],
  ['basic', 0],
  ['dot', -1],
  ['min', -1],
  ['progress', -1],
  ['spec', 1],
  ['list', 1],
  ['tree', 1],
  ['verbose', 1],
]);

export function reporterName(name: string, base: string): string {
  if (TERMINAL_STYLES.has(name)) return 'terminal';
  return isPath(name) || isScript(name) ? resolve(base, name) : name;
}

/** Reporters written as `NAME` or `NAME=PATH`. */
export function reporterEntries(list: string[], base: string): { entries: ReporterEntry[]; verbosity?: number } {
  const entries = [...new Set(list)].map((item): ReporterEntry => {
    const [name, path] = item.split(/=(.*)/s) as [string, string?];
    if (path === '') throw new UsageError(`the reporter "${item}" needs a path after its "=".`);
    return { use: reporterName(name, base), path: path === undefined ? null : resolve(base, path), options: {} };
  });
  return { entries, verbosity: list.map((name) => TERMINAL_STYLES.get(name)).find(Boolean) };
}

export function aliasList(table: Record<string, string>, base: string): ModuleSettings['alias'] {
  return Object.entries(table).map(([find, target]) => ({
    find,
    replacement: isPath(target)
      ? resolve(base, target) + (target.endsWith('/') && find.endsWith('/') ? '/' : '')
      : target,
  }));
}

/** Text is source code already; any other value stands for itself. */
export function defineTable(table: Record<string, unknown>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(table).map(([name, value]) => [name, typeof value === 'string' ? value : codeOf(name, value)]),
  );
}

export function envTable(table: Record<string, unknown>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(table).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])),
  );
}

export function thresholdsOf(percent: number): CoverageConfig['thresholds'] {
  return { lines: percent, branches: percent, functions: percent, statements: percent };
}

export const ENVIRONMENTS = ['node', 'jsdom', 'happy-dom'];

export function environmentName(name: string, base: string, place: () => string): string {
  if (ENVIRONMENTS.includes(name)) return name;
  if (isPath(name)) return resolve(base, name);
  const meant = nearest(name, ENVIRONMENTS);
  const advice = meant ? `Did you mean "${meant}"?` : 'Use node, jsdom, happy-dom or the path of a module.';
  throw new UsageError(`${place()}: there is no environment "${name}". ${advice}`);
}

function codeOf(name: string, value: unknown): string {
  if (typeof value === 'bigint') return `${value}n`;
  try {
    return JSON.stringify(value) ?? 'undefined';
  } catch {
    throw new UsageError(`define: ${name} holds a BigInt or a cycle. An object or a list there must be valid JSON.`);
  }
}
