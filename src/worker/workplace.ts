// What a worker keeps for one suite from file to file.
import { faceOf, type Face } from '../dialects/faces.ts';
import { stringifyJson } from '../host/originals.ts';
import { createLoader, type Loader } from '../modules/loader.ts';
import type { PluginModule, Preparation } from '../protocol/messages.ts';
import type { Settings } from '../protocol/settings.ts';
import { keepChanges } from './isolation/lasting.ts';
import type { ScopeNode } from '../tree/nodes.ts';
import { send } from './channel.ts';
import { createIsolation, type Isolation } from './isolation/isolation.ts';

type Recording = typeof import('./recording/recording.ts');

export interface Workplace {
  settings: Settings;
  loader: Loader;
  isolation: Isolation;
  face: Face;
  plugins: PluginModule[];
  env: Preparation['env'];
  provided: Record<string, unknown>;
  recording: Recording | null;
  lastingFixture<T>(setUp: () => Promise<T>): Promise<T>;
  /** Where files share everything, set-up files run once, and their hooks are kept for the files that follow. */
  setupHooks?: ScopeNode['hooks'];
}

const loaders = new Map<string, Loader>();
let isolation: Isolation | undefined;
let recording: Recording | null = null;

export function allLoaders(): Iterable<Loader> {
  return loaders.values();
}

function loaderFor(settings: Settings, face: Face): Loader {
  const key = stringifyJson([settings.modules, settings.rules.face]);
  const known = loaders.get(key);
  if (known) return known;
  const loader: Loader = createLoader(settings.modules, {
    provide: face.provide,
    onProgress: () => send({ type: 'alive' }),
    lasting(evaluate) {
      const end = recording?.beginLasting();
      try {
        return keepChanges(evaluate);
      } finally {
        end?.(loader, 'module');
      }
    },
  });
  loaders.set(key, loader);
  return loader;
}

export function prepare({ settings, plugins, env, provided }: Preparation): Workplace {
  const face = faceOf(settings);
  const loader = loaderFor(settings, face);
  if (!isolation) {
    process.chdir(settings.root);
    if (settings.modules.record) recording = require('./recording/recording.ts') as Recording;
    recording?.installRecording();
    if (settings.coverage) (require('./coverage.ts') as typeof import('./coverage.ts')).startCoverage();
    isolation = createIsolation();
  }
  const lastingFixture = <T>(setUp: () => Promise<T>): Promise<T> => {
    const end = recording?.beginLasting();
    return keepChanges(setUp).finally(() => end?.(loader, 'fixture'));
  };
  const values =
    provided && (require('node:v8') as typeof import('node:v8')).deserialize(Buffer.from(provided, 'base64'));
  return { settings, loader, isolation, face, plugins, env, provided: values || {}, recording, lastingFixture };
}
