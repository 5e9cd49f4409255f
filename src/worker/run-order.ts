// All that surrounds an order's tests: a clean start, the environment and the globals, and the clean-up.
import { beginMocks, endMocks } from '../mocks/lifecycle.ts';
import { setActiveLoader } from '../modules/active.ts';
import type { FileOrder, Order } from '../protocol/messages.ts';
import { resetFileDefaults } from '../tree/collect.ts';
import type { Host } from '../tree/host.ts';
import { setProvided } from '../tree/provided.ts';
import { flushOutput } from './capture.ts';
import { send } from './channel.ts';
import { enterEnvironment } from './environments/environment.ts';
import type { Reporting } from './reporting.ts';
import { runFiles } from './run-files.ts';
import { startStopwatch } from './stopwatch.ts';
import type { Workplace } from './workplace.ts';

const clone = structuredClone;
const WORKER_ID = process.env.EVERGREEN_WORKER_ID as string;

function setGlobals(values: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(values)) {
    Object.defineProperty(globalThis, name, { value, writable: true, enumerable: true, configurable: true });
  }
}

function setEnv(env: Record<string, string | null>): void {
  for (const [name, value] of Object.entries(env)) {
    if (value === null) delete process.env[name];
    else process.env[name] = value;
  }
}

function workerIds({ rules }: Workplace['settings']): Record<string, string> {
  return Object.fromEntries(rules.workerIdVariables.map((name) => [name, WORKER_ID]));
}

async function setUp(path: string, workplace: Workplace): ReturnType<typeof enterEnvironment> {
  const { settings, loader, face } = workplace;
  const environment = await enterEnvironment(path, settings, loader);
  if (settings.earlySetupFiles.length > 0) send({ type: 'loading', file: 0 });
  try {
    setGlobals(clone(settings.globalValues));
    setGlobals(face.earlyGlobals);
    beginMocks(settings);
    for (const file of settings.earlySetupFiles) await loader.importFile(file);
    if (settings.globals) setGlobals(face.globals);
    return environment;
  } catch (thrown) {
    await environment.leave();
    throw thrown;
  }
}

/** Resolves to the executor's host, with which the worker's fixtures are torn down in the end. */
export async function runOrder(order: Order, workplace: Workplace, reporting: Reporting): Promise<Host | undefined> {
  const { settings, loader, isolation, face, recording } = workplace;
  const { path } = order.files[0] as FileOrder;
  const sharesAll = settings.isolate === 'none';
  const stopwatch = settings.profile ? startStopwatch(loader) : undefined;
  let host: Host | undefined;

  setActiveLoader(loader);
  recording?.startRecording(settings);
  isolation.begin(settings, order);
  isolation.guardExports(face.globals);
  isolation.guardExports(face.provide('evergreen-test') as Record<string, unknown>);
  setEnv({ ...workplace.env, ...workerIds(settings), ...settings.env });
  setProvided(workplace.provided);
  if (!sharesAll) resetFileDefaults();
  const environment = await setUp(path, workplace).catch((thrown: unknown) => reporting.failFile(thrown, 'set-up'));
  const onLoaded = (made: Host): void => {
    host = made;
    stopwatch?.mark('loaded');
  };
  if (environment) await runFiles(order, workplace, reporting, onLoaded);
  stopwatch?.mark('tested');

  send({ type: 'busy' });
  if (!sharesAll) endMocks();
  await environment?.leave().catch((thrown: unknown) => reporting.failFile(thrown, 'closing the environment'));
  const needsRestoring = !order.isLast || settings.detectLeaks || recording;
  const { retire, leaks } = needsRestoring ? await isolation.restore() : { retire: null, leaks: [] };
  for (const { what, stack } of leaks) {
    const made = stack && reporting.describe(Object.assign(new Error(what), { stack })).location;
    reporting.warn(
      reporting.fileSubject().id,
      `left open: ${what}${made ? `, made at ${made.file}:${made.line}` : ''}`,
    );
  }
  const record = recording?.finishRecording(loader);
  const coverage = settings.coverage
    ? (require('./coverage.ts') as typeof import('./coverage.ts')).takeCoverage(
        loader,
        order.files.map((file) => file.path),
      )
    : undefined;
  const profile = stopwatch?.read();
  if (!sharesAll) loader.reset();
  flushOutput();
  reporting.stage = 'over';
  send({ type: 'done', retire, record, coverage, profile });
  return host;
}
