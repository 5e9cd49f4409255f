// What a Mocha project sees: its interface's globals, `require('mocha')`, and what `require`d modules may export.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { MisuseError } from '../protocol/errors.ts';
import { sharesOneProcess, type Settings } from '../protocol/settings.ts';
import { addHook } from '../tree/collect.ts';
import { runningTrial } from '../tree/context.ts';
import { RUNNER_LISTENER } from '../tree/runner-listener.ts';
import type { UserFunction } from '../tree/nodes.ts';
import type { Face } from './faces.ts';
import { Context } from './mocha-context.ts';
import { defineExported, INTERFACES } from './mocha-interfaces.ts';
import { configured } from './mocha-runnables.ts';
import { defineHook, renewRootContext } from './mocha-suite.ts';

type Exports = Record<string, unknown>;
type Constructor = Exports & (new (...args: unknown[]) => object);

const HOOK_NAMES = ['beforeAll', 'afterAll', 'beforeEach', 'afterEach'] as const;
const INTERNALS = ['Runner', 'Runnable', 'Suite', 'Test', 'Hook', 'reporters', 'interfaces', 'utils'];

function installedMocha(root: string, what: string): Constructor {
  try {
    return createRequire(join(root, 'package.json'))('mocha');
  } catch (cause) {
    throw new MisuseError(`${what} is part of Mocha itself, which could not be loaded. Install mocha.`, { cause });
  }
}

/** The interfaces are Evergreen's. Code that builds or tests a Mocha of its own gets the installed one. */
function mochaModule(root: string, globals: Exports): object {
  function Mocha(...args: unknown[]): object {
    return new (installedMocha(root, 'new Mocha()'))(...args);
  }
  for (const name of INTERNALS) {
    Object.defineProperty(Mocha, name, { get: () => installedMocha(root, `Mocha.${name}`)[name], configurable: true });
  }
  return Object.assign(Mocha, INTERFACES.bdd, INTERFACES.tdd, globals, { Mocha, Context });
}

function exported(exports: Exports, name: string): unknown {
  return exports[name] ?? (exports.default as Exports | undefined)?.[name];
}

function functionsIn(given: unknown): UserFunction[] {
  return [given ?? []].flat() as UserFunction[];
}

/** `mochaHooks` is an object of hooks or lists of hooks, or a function that gives one. */
async function addRootHooks(exports: Exports): Promise<void> {
  const given = exported(exports, 'mochaHooks');
  const rootHooks = (typeof given === 'function' ? await given() : given) as Exports | undefined;
  for (const name of HOOK_NAMES) for (const fn of functionsIn(rootHooks?.[name])) defineHook(name, [fn], {});
}

/** They run around everything else, with no timeout, and the tests see the globals and modules that they leave. */
function addGlobalFixtures(modules: Exports[]): void {
  const shared = {};
  const named = (name: string): UserFunction[] => modules.flatMap((exports) => functionsIn(exported(exports, name)));
  const [setUps, tearDowns] = [named('mochaGlobalSetup'), named('mochaGlobalTeardown')];
  if (setUps.length + tearDowns.length === 0) return;
  const fn = async (): Promise<void> => {
    const { teardowns } = runningTrial('mochaGlobalSetup');
    for (const setUp of setUps) await setUp.call(shared);
    for (const tearDown of tearDowns.toReversed()) {
      teardowns.push({ during: 'mochaGlobalTeardown', timeout: 0, site: {}, run: () => tearDown.call(shared) });
    }
  };
  addHook('beforeAll', { fn, site: {}, timeout: 0 }, 'first');
}

export function mochaFace(settings: Settings, provide: Face['provide']): Face {
  const { ui = 'bdd', delay } = settings.rules.mocha ?? {};
  let release: (() => void) | undefined;
  let wasReleased = false;
  const run = (): void => {
    wasReleased = true;
    release?.();
  };
  const globals = { ...INTERFACES[ui], ...(delay && { run }) };
  const module = mochaModule(settings.root, globals);
  return {
    globals,
    earlyGlobals: {},
    provide: (specifier) => (specifier === 'mocha' ? module : provide(specifier)),
    async loadSetupFiles(load) {
      configured.timeout = settings.timeout;
      renewRootContext();
      // Tests of crash handling take Mocha's listener off and put it back, so there has to be one.
      for (const event of ['uncaughtException', 'unhandledRejection'])
        process.off(event, RUNNER_LISTENER).on(event, RUNNER_LISTENER);
      const modules: Exports[] = [];
      for (const path of settings.setupFiles) {
        modules.push(await load(path));
        await addRootHooks(modules.at(-1) as Exports);
      }
      if (sharesOneProcess(settings)) addGlobalFixtures(modules);
    },
    async afterTestFile(exports, { path, isLast }) {
      if (ui === 'exports') defineExported(exports.default ?? exports, { stack: `Error\n    at ${path}:1:1` });
      if (!delay || !isLast) return;
      if (!wasReleased) await new Promise<void>((resolve) => (release = resolve));
      wasReleased = false;
    },
  };
}
