// Puts original positions into stacks. Nothing here does any work until a stack is read.
import type { EncodedSourceMap } from '@jridgewell/trace-mapping';
import { readText } from '../host/text.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import { createDiskSource } from './disk-source.ts';
import type { ModuleCode, ModuleSource } from './module-code.ts';
import { withRealHost } from './real-host.ts';

type Support = typeof import('source-map-support');

interface Registered {
  module: ModuleCode;
  source: ModuleSource;
  /** The name that source-map-support knows this version of the file by; null when it needs no map. */
  key?: string | null;
}

const files = new Map<string, Registered>();
const maps = new Map<string, EncodedSourceMap>();
const RealError = Error;
const nodesFormat = Error.prepareStackTrace as typeof Error.prepareStackTrace | undefined;
let support: Support | undefined;
let versions = 0;

export function registerCode(module: ModuleCode, source: ModuleSource): void {
  if (module.format === 'esm' || module.format === 'commonjs') files.set(module.path, { module, source });
}

export function sourceOf(path: string): string | undefined {
  try {
    return files.get(path)?.module.source ?? readText(path);
  } catch {
    return undefined;
  }
}

function loadSupport(): Support {
  const loaded = require('source-map-support') as Support;
  const { prepareStackTrace } = RealError;
  loaded.install({
    environment: 'node',
    handleUncaughtExceptions: false,
    retrieveSourceMap: (key) => (maps.has(key) ? { url: key, map: maps.get(key) as never } : null),
  });
  // Its own formatter never forgets a file's first map, which a worker outlives in watch mode.
  RealError.prepareStackTrace = prepareStackTrace;
  return loaded;
}

function mapIn(file: Registered, line: number, column: number): { line: number; column: number } | undefined {
  if (file.key === undefined) {
    const map = file.source.mapOf(file.module);
    file.key = map ? `evergreen-map-${versions++}` : null;
    if (map && file.key) maps.set(file.key, { ...map, sources: ['original'] });
  }
  const { key } = file;
  if (key === null) return { line, column };
  const find = (): ReturnType<Support['mapSourcePosition']> =>
    (support ??= loadSupport()).mapSourcePosition({ source: key, line, column: column - 1 });
  // The first look-up parses the map.
  const mapped = maps.has(key) ? withRealHost(find) : find();
  maps.delete(key);
  return mapped.source === key ? undefined : { line: mapped.line, column: mapped.column + 1 };
}

/** Counts from 1. Undefined for a place in code that the compilers added. */
export function originalPosition(
  path: string,
  line: number,
  column: number,
): { line: number; column: number } | undefined {
  const file = files.get(path);
  try {
    return file ? mapIn(file, line, column) : { line, column };
  } catch {
    // Too near the end of the call stack to compile, say. A stack with the compiled position is better than none.
    return { line, column };
  }
}

function formatFrame(site: NodeJS.CallSite): string {
  const text = `\n    at ${site}`;
  const path = site.getFileName();
  if (!path || !files.has(path)) return text;
  const [line, column] = [site.getLineNumber() ?? 1, site.getColumnNumber() ?? 1];
  const place = originalPosition(path, line, column);
  if (!place) return '';
  return text
    .replace(`${path}:${line}:${column}`, () => `${path}:${place.line}:${place.column}`)
    .replace(/\b__eg\w*\./, '');
}

/** The first line as Node writes it, which has the code for Node's own errors. */
function heading(error: Error): string {
  return nodesFormat ? nodesFormat(error, []) : RealError.prototype.toString.call(error);
}

function prepareStackTrace(error: Error, sites: NodeJS.CallSite[]): string {
  return heading(error) + sites.map(formatFrame).join('');
}

export function installStackMapping(): void {
  RealError.prepareStackTrace = prepareStackTrace;
}

/** A project's own copy of source-map-support has none of these maps, and would leave the compiled positions. */
export function reclaimStackMapping(): void {
  const installed = RealError.prepareStackTrace;
  if (installed !== prepareStackTrace && /\bwrapCallSite\b/.test(String(installed))) installStackMapping();
}

/** The path of the nearest caller that is a loaded module. */
export function callerPath(): string | undefined {
  const { prepareStackTrace: installed, stackTraceLimit } = RealError;
  try {
    RealError.prepareStackTrace = (_, sites) => sites;
    RealError.stackTraceLimit = 12;
    const sites = new RealError().stack as unknown as NodeJS.CallSite[];
    return sites.map((site) => site.getFileName() ?? '').find((path) => files.has(path));
  } finally {
    RealError.prepareStackTrace = installed;
    RealError.stackTraceLimit = stackTraceLimit;
  }
}

/** Maps the raw stack of another process, which compiled its files with these settings. */
export function mapStack(stack: string, settings: ModuleSettings): string {
  const source = createDiskSource(settings);
  const frame = /(?<=^\s*at (?:[^(\n]*? \()?)((?:\/|[A-Za-z]:\\).*):(\d+):(\d+)(?=\)?\r?$)/gm;
  return stack.replace(frame, (whole, path: string, line: string, column: string) => {
    try {
      const place = mapIn({ module: source.load(path), source }, Number(line), Number(column));
      return place ? `${path}:${place.line}:${place.column}` : whole;
    } catch {
      return whole;
    }
  });
}
