import { sep } from 'node:path';
import { stringifyJson } from '../../host/originals.ts';
import { readText } from '../../host/text.ts';
import type { Loader } from '../../modules/loader.ts';
import type { Pattern } from '../../protocol/selection.ts';
import type { Settings } from '../../protocol/settings.ts';
import { readDocblock } from './docblock.ts';

export interface Environment {
  leave(): Promise<void>;
}

export interface EnvironmentRequest {
  name: string;
  /** The test file. */
  path: string;
  root: string;
  options: Record<string, unknown>;
  /** Jest's window has the timers of a browser and none of Node's `fetch`. */
  likeJest: boolean;
}

const NOTHING: Environment = { async leave() {} };

/** Vitest keeps each library's options under a key of its own, and Jest does not. */
const OPTION_KEYS: Record<string, string | undefined> = { jsdom: 'jsdom', 'happy-dom': 'happyDOM' };

const ALIASES: Record<string, string | undefined> = {
  'jest-environment-node': 'node',
  'jest-environment-jsdom': 'jsdom',
  '@happy-dom/jest-environment': 'happy-dom',
};

/** Where files share everything, they share the window too: their modules hold on to it. */
let shared: { key: string; environment: Environment } | undefined;

function optionsFor(name: string, options: Record<string, unknown>): Record<string, unknown> {
  const key = OPTION_KEYS[name];
  if (key === undefined) return options;
  const { jsdom: _jsdom, happyDOM: _happyDOM, ...flat } = options;
  return { ...flat, ...(options[key] as object | undefined) };
}

function configuredFor(path: string, { environmentsByPath, environment }: Settings): string {
  const matches = ({ source, flags }: Pattern): boolean => new RegExp(source, flags).test(path.replaceAll(sep, '/'));
  return environmentsByPath?.find(({ pattern }) => matches(pattern))?.environment ?? environment;
}

/** From the disk: a warm worker's compiled copy may be from before the last save. */
function currentText(path: string): string {
  try {
    return readText(path);
  } catch {
    // Loading the file will say what is wrong with it.
    return '';
  }
}

function requestFor(path: string, settings: Settings): EnvironmentRequest {
  const { face } = settings.rules;
  const docblock = readDocblock(currentText(path), path, { anywhere: face === 'vitest' });
  const given = docblock.environment ?? configuredFor(path, settings);
  const name = ALIASES[given] ?? given;
  const options = { ...optionsFor(name, settings.environmentOptions), ...optionsFor(name, docblock.options ?? {}) };
  return { name, path, root: settings.root, options, likeJest: face === 'jest' };
}

async function open(request: EnvironmentRequest, loader: Loader): Promise<Environment> {
  switch (request.name) {
    case 'node':
      return NOTHING;
    case 'jsdom':
      return (await import('./jsdom.ts')).openJsdom(request);
    case 'happy-dom':
      return (await import('./happy-dom.ts')).openHappyDom(request);
    default:
      return (await import('./custom.ts')).openCustom(request, loader);
  }
}

export async function enterEnvironment(path: string, settings: Settings, loader: Loader): Promise<Environment> {
  const request = requestFor(path, settings);
  const key = settings.isolate === 'none' ? stringifyJson([request.name, request.options]) : undefined;
  if (shared && shared.key === key) return NOTHING;
  const previous = shared;
  shared = undefined;
  if (previous) await previous.environment.leave();
  const environment = await open(request, loader);
  if (key === undefined) return environment;
  shared = { key, environment };
  return NOTHING;
}
