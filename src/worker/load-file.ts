// Loads one test file, after the set-up files, and collects its tree.
import { sourceOf } from '../compile/source-maps.ts';
import { clearInterval, now, setInterval } from '../host/originals.ts';
import type { Rules } from '../protocol/dialects.ts';
import { MisuseError, TimeoutError } from '../protocol/errors.ts';
import { loadLimit, type FileOrder } from '../protocol/messages.ts';
import { addTest, closeCollection, collect, mendCollection, nameNodes } from '../tree/collect.ts';
import { testsIn, type HookName, type ScopeNode, type Site, type UserFunction } from '../tree/nodes.ts';
import { send } from './channel.ts';
import { isStopped } from './host.ts';
import type { Reporting } from './reporting.ts';
import type { Workplace } from './workplace.ts';

const POLL_MS = 500;
const IDLE_POLLS = 4;
const { getActiveResourcesInfo } = process;

/** Rejects when the loading waits for nothing that could ever end the wait, or for too long. */
function withLoadLimit<T>(loading: Promise<T>, timeout: number): Promise<T> {
  const started = now();
  const limit = 3 * loadLimit(timeout);
  let idlePolls = 0;
  let timer: NodeJS.Timeout;
  return new Promise<T>((resolve, reject) => {
    timer = setInterval(() => {
      const isIdle = getActiveResourcesInfo().every((name) => name === 'PipeWrap');
      idlePolls = isIdle ? idlePolls + 1 : 0;
      const problem =
        (isStopped() && 'the run was stopped while the file was loading') ||
        (timeout > 0 &&
          idlePolls >= IDLE_POLLS &&
          'the file never finished loading: it awaits a promise that nothing will settle') ||
        (now() - started > limit && `the file was still loading after ${limit} ms; a higher timeout gives it longer`);
      if (problem) reject(Object.assign(new TimeoutError(problem), { stack: `TimeoutError: ${problem}` }));
    }, POLL_MS).unref();
    loading.then(resolve, reject);
  }).finally(() => clearInterval(timer));
}

function siteOfExport(path: string, name: string): Site {
  return {
    get stack(): string {
      const lines = (sourceOf(path) ?? '').split('\n');
      const declaration = new RegExp(
        `(?:function\\*?|const|let|var|exports\\.)\\s*${name.replaceAll('$', '\\$')}(?![\\w$])`,
      );
      const line = Math.max(
        0,
        lines.findIndex((text) => declaration.test(text)),
      );
      return `Error\n    at ${name} (${path}:${line + 1}:${(lines[line] ?? '').search(/\S|$/) + 1})`;
    },
  };
}

function addExportedTests(path: string, exports: Record<string, unknown>): void {
  const names = Object.keys(exports).filter(
    (name) => /^test[\p{ID_Continue}$]*$/u.test(name) && typeof exports[name] === 'function',
  );
  const source = names.length > 1 ? (sourceOf(path) ?? '') : '';
  const position = (name: string): number => source.search(new RegExp(`\\b${name.replaceAll('$', '\\$')}(?![\\w$])`));
  for (const name of names.toSorted((one, other) => position(one) - position(other))) {
    const site = siteOfExport(path, name);
    addTest(name, {}, { fn: exports[name] as UserFunction, site }, site);
  }
}

async function runSetupFiles(workplace: Workplace, hooks: ScopeNode['hooks']): Promise<void> {
  const { settings, loader, face, setupHooks } = workplace;
  const names = Object.keys(hooks) as HookName[];
  if (setupHooks) {
    for (const name of names) hooks[name].push(...setupHooks[name]);
    return;
  }
  if (face.loadSetupFiles) await face.loadSetupFiles((path) => loader.importFile(path));
  else for (const path of settings.setupFiles) await loader.importFile(path);
  if (settings.isolate !== 'none') return;
  workplace.setupHooks = Object.fromEntries(names.map((name) => [name, [...hooks[name]]])) as ScopeNode['hooks'];
}

function reportEmpty(scope: ScopeNode, { emptyFile, exportedTests }: Rules, reporting: Reporting): void {
  const message = `This file has no tests. Call it()${exportedTests ? ', or export a function whose name starts with "test"' : ''}.`;
  if (emptyFile === 'warn') reporting.warn(scope.id, message);
  if (emptyFile === 'fail') throw Object.assign(new MisuseError(message), { stack: `MisuseError: ${message}` });
}

/** `topHooks` takes the hooks written outside any describe. Resolves to what failed, if anything did. */
export async function loadFile(
  { path, file }: FileOrder,
  scopes: { scope: ScopeNode; topHooks: ScopeNode; isFirst: boolean; isLast: boolean },
  workplace: Workplace,
  reporting: Reporting,
): Promise<'set-up file' | 'loading' | null> {
  const { scope, topHooks, isFirst, isLast } = scopes;
  const { settings, loader, face } = workplace;
  let during = 'set-up file' as 'set-up file' | 'loading';
  const load = async (): Promise<void> => {
    if (isFirst) await runSetupFiles(workplace, topHooks.hooks);
    during = 'loading';
    const exports = await loader.importFile(path);
    mendCollection();
    if (scope.children.length === 0 && settings.rules.exportedTests) addExportedTests(path, exports);
    await face.afterTestFile?.(exports, { path, isLast });
  };
  try {
    const collecting = collect(
      { scope, topHooks, path, rules: settings.rules, onProgress: () => send({ type: 'alive' }) },
      load,
    );
    mendCollection();
    const warnings = await withLoadLimit(collecting, settings.timeout);
    nameNodes(scope, file);
    for (const warning of new Set(warnings)) reporting.warn(scope.id, warning);
    if (testsIn(scope).length === 0 && !scope.children.some((child) => child.kind !== 'test' && child.broken)) {
      reportEmpty(scope, settings.rules, reporting);
    }
    return null;
  } catch (thrown) {
    mendCollection();
    if (!isStopped()) reporting.failFile(thrown, during);
    return during;
  } finally {
    closeCollection();
  }
}
