import { isAbsolute } from 'node:path';
import type { ReporterEntry, TerminalOptions } from '../config/run-config.ts';
import { projectPath } from '../host/paths.ts';
import { nearest } from '../host/suggest.ts';
import { UsageError } from '../protocol/errors.ts';
import type { Reporter } from '../protocol/events.ts';
import type { Stream } from '../protocol/results.ts';
import { checkReporter } from './check-reporter.ts';
import { passThrough, showsOutput } from './pass-through.ts';

export interface ReporterContext {
  root: string;
  cacheDir: string | null;
  terminal: TerminalOptions;
}

interface BuiltIn {
  /** Without a path it writes a document to stdout, where nothing else may then go. */
  takesStdout?: true;
  /** It checks its own options; the others take none. */
  takesOptions?: true;
  create(entry: ReporterEntry, context: ReporterContext, stream: Stream): Promise<Reporter>;
}

const BUILT_INS: Record<string, BuiltIn> = {
  terminal: {
    create: async ({ path }, { terminal }, stream) =>
      (await import('./terminal/terminal.ts')).terminalReporter({ ...terminal, path, stream }),
  },
  json: { takesStdout: true, create: async (entry) => (await import('./json.ts')).jsonReporter(entry) },
  html: {
    takesOptions: true,
    create: async (entry, { root }) => (await import('./html/html.ts')).htmlReporter(entry, root),
  },
  junit: {
    takesStdout: true,
    takesOptions: true,
    create: async (entry, { root }) => (await import('./junit.ts')).junitReporter(entry, root),
  },
  github: {
    create: async ({ path }, { root }, stream) => (await import('./github.ts')).githubReporter({ path, stream, root }),
  },
};

function builtInOf({ use }: ReporterEntry): BuiltIn | undefined {
  return typeof use === 'string' && Object.hasOwn(BUILT_INS, use) ? BUILT_INS[use] : undefined;
}

async function createReporter(entry: ReporterEntry, context: ReporterContext, stream: Stream): Promise<Reporter> {
  const { use } = entry;
  if (typeof use !== 'string') return checkReporter(use, 'a reporter in the config');
  const builtIn = builtInOf(entry);
  if (builtIn) {
    const [option] = builtIn.takesOptions ? [] : Object.keys(entry.options);
    if (option !== undefined) throw new UsageError(`the ${use} reporter has no option "${option}"`);
    return builtIn.create(entry, context, stream);
  }
  if (!isAbsolute(use)) {
    const names = Object.keys(BUILT_INS);
    const likely = nearest(use, names);
    const advice = likely ? `did you mean ${likely}?` : `use ${names.join(', ')}, or a path such as ./my-reporter.ts`;
    throw new UsageError(`unknown reporter "${use}": ${advice}`);
  }
  return (await import('./user-reporter.ts')).loadReporter(use, entry, context);
}

function refuseSharedPaths(entries: ReporterEntry[], root: string): void {
  const paths = entries.flatMap(({ path }) => path ?? []);
  const shared = paths.find((path, at) => paths.indexOf(path) !== at);
  if (shared) throw new UsageError(`two reporters would write ${projectPath(root, shared)}: give each its own path`);
}

export async function createReporters(entries: ReporterEntry[], context: ReporterContext): Promise<Reporter[]> {
  refuseSharedPaths(entries, context.root);
  // `--reporter terminal` given twice means it once.
  const chosen = entries.filter(
    (entry, at) =>
      !builtInOf(entry) || at === entries.findIndex(({ use, path }) => use === entry.use && path === entry.path),
  );
  const printing = chosen.filter(({ path }) => path === null);
  const documents = printing.filter((entry) => builtInOf(entry)?.takesStdout).map(({ use }) => use);
  if (documents.length > 1) {
    throw new UsageError(`${documents.join(' and ')} would both write to stdout: use --reporter ${documents[1]}=PATH`);
  }
  const stream = documents.length > 0 ? 'stderr' : 'stdout';
  if (process.env.GITHUB_ACTIONS === 'true' && !chosen.some(({ use }) => use === 'github')) {
    chosen.push({ use: 'github', path: null, options: {} });
  }
  const reporters: Reporter[] = [];
  for (const entry of chosen) reporters.push(await createReporter(entry, context, stream));
  if (!reporters.some(showsOutput)) reporters.push(passThrough(stream));
  return reporters;
}
