import { basename, join } from 'node:path';
import { readText } from '../../host/text.ts';
import type { DialectName } from '../../protocol/dialects.ts';
import type { Project } from '../project.ts';
import { CONFIG_FILES, namesIn, VITE_FILES, WORKSPACE_FILES } from '../root.ts';

export type RunnerName = Exclude<DialectName, 'evergreen'>;

export interface Runner {
  name: RunnerName;
  /** Its config file, where it has one. */
  path: string | undefined;
}

export interface Manifest {
  name?: string;
  version?: string;
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  jest?: unknown;
  mocha?: unknown;
}

const RUNNERS: RunnerName[] = ['vitest', 'jest', 'mocha'];

function textOf(path: string): string {
  try {
    return readText(path);
  } catch {
    return '';
  }
}

/** A `package.json` that is missing or broken says nothing. */
export function readManifest(dir: string): Manifest {
  try {
    return (JSON.parse(textOf(join(dir, 'package.json'))) as Manifest | null) ?? {};
  } catch {
    return {};
  }
}

export function declaredRange({ dependencies, devDependencies }: Manifest, name: string): string | undefined {
  return devDependencies?.[name] ?? dependencies?.[name];
}

/** Whether Jest is started by Create React App's scripts, or by a tool that wraps them. */
export function usesReactScripts(manifest: Manifest): boolean {
  const script = manifest.scripts?.test;
  if (script === undefined) return declaredRange(manifest, 'react-scripts') !== undefined;
  return /\b(react-scripts|craco|react-app-rewired) +test\b/.test(script);
}

/** Whose config a file given to `--config` is: by its name, or else by what only that runner's configs say. */
export function runnerOfFile(path: string): RunnerName | undefined {
  const name = basename(path).toLowerCase();
  if (name.includes('evergreen')) return undefined;
  if (name === 'package.json') return RUNNERS.find((runner) => textOf(path).includes(`"${runner}":`));
  if (/\.ya?ml$/.test(name)) return name.includes('mocha') ? 'mocha' : undefined;
  const text = textOf(path);
  if (text.includes('evergreen-test')) return undefined;
  const named = /\bvite(st)?\b/.test(name) ? 'vitest' : RUNNERS.find((runner) => name.includes(runner));
  if (named) return named;
  if (/["']vite(st\/config)?["']/.test(text)) return 'vitest';
  return /<rootDir>|\bts-jest\b/.test(text) ? 'jest' : undefined;
}

/** The runner that the project is set up for. `npm test` counts most, then a config, then a dependency. */
export function detectRunner({ root, sources }: Project, chosen: DialectName | undefined): Runner | undefined {
  if (chosen === 'evergreen') return undefined;
  const names = namesIn(root);
  const manifest = names.includes('package.json') ? readManifest(root) : {};
  if (names.includes('package.json')) sources.add(join(root, 'package.json'));
  const present = (files: string[]): string | undefined => {
    const file = files.find((name) => names.includes(name));
    return file && join(root, file);
  };
  const vite = present(VITE_FILES);
  const candidates = (chosen ? [chosen] : RUNNERS).map((name) => {
    const own =
      present(CONFIG_FILES[name]) ?? (name !== 'vitest' && manifest[name] ? join(root, 'package.json') : undefined);
    const configured =
      own ?? (name === 'vitest' && (present(WORKSPACE_FILES) ?? (vite && /\btest["']?\s*:/.test(textOf(vite)))));
    const scripted = new RegExp(`(^|[\\s/_])${name}(\\.js)?(\\s|$)`).test(manifest.scripts?.test ?? '');
    const wrapped = name === 'jest' && usesReactScripts(manifest) ? (manifest.scripts?.test ? 4 : 0.5) : 0;
    const weight = (scripted ? 4 : wrapped) + (configured ? 2 : 0) + (declaredRange(manifest, name) ? 1 : 0);
    return { name, path: own ?? (name === 'vitest' ? vite : undefined), weight };
  });
  return candidates.filter(({ weight }) => chosen || weight > 0).toSorted((a, b) => b.weight - a.weight)[0];
}
