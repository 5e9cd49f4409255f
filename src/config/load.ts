import { realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { UsageError } from '../protocol/errors.ts';
import { assemble } from './assemble.ts';
import type { ConfigFile } from './config-file.ts';
import { flagLayer } from './flag-layer.ts';
import type { Flags } from './flags.ts';
import { detectRunner, runnerOfFile } from './foreign/detect.ts';
import type { Layer } from './layer.ts';
import { missingPath } from './missing-path.ts';
import { kindOf, openProject, type Project } from './project.ts';
import { cacheDirOf, CONFIG_FILES, findRoot, findUp, namesIn, prepareCacheDir } from './root.ts';
import type { RunConfig } from './run-config.ts';
import type { UserConfig } from './user-config.ts';

function existing(flag: string, name: string, kind: 'file' | 'folder', cwd: string): string {
  const path = resolve(cwd, name);
  const found = kindOf(path);
  if (found === kind) return kind === 'folder' ? realpathSync(path) : path;
  throw new UsageError(`${flag}: ${found ? `"${name}" is not a ${kind}.` : missingPath(name, cwd)}`);
}

/** A config that is named belongs to the project that it lies in. */
function chooseRoot(cwd: string, named: string | undefined, foreign: boolean): string {
  const beside = named && realpathSync(dirname(named));
  const around =
    beside && (foreign ? findUp(beside, (dir) => kindOf(join(dir, 'package.json')) !== null) : findRoot(beside));
  return around ?? findRoot(cwd) ?? cwd;
}

function findOwnConfig(root: string): string | undefined {
  const names = namesIn(root);
  const found = CONFIG_FILES.evergreen.filter((name) => names.includes(name));
  if (found.length > 1)
    throw new UsageError(`there is both ${found.join(' and ')}. Keep one, or choose with --config.`);
  return found[0] && join(root, found[0]);
}

async function readOwnConfig(
  project: Project,
  path: string | undefined,
  inline: unknown,
): Promise<ConfigFile<UserConfig> | undefined> {
  if (!path && !inline) return undefined;
  const { inlineConfig, readConfigFile } = await import('./config-file.ts');
  const { validate } = await import('./validate.ts');
  return validate(inline ? inlineConfig(inline) : await readConfigFile(path as string, project, undefined, true));
}

/** Merges the other runner's config, Evergreen's own (`inline` in place of its file) and the flags. */
export async function loadConfig(options: {
  cwd: string;
  flags?: Flags;
  inline?: UserConfig;
  /** No test will run, so no cache is made. */ isReadOnly?: boolean;
}): Promise<RunConfig> {
  const { flags = {}, inline, isReadOnly } = options;
  const cwd = existing('cwd', options.cwd, 'folder', process.cwd());
  const named = flags.config && existing('--config', flags.config, 'file', cwd);
  const namedRunner = named ? runnerOfFile(named) : undefined;
  const open = (root: string): Project => openProject(root, cwd, flags.cache !== false && !isReadOnly);
  const start = open(
    flags.root ? existing('--root', flags.root, 'folder', cwd) : chooseRoot(cwd, named, namedRunner !== undefined),
  );
  const ownPath = inline ? undefined : named && !namedRunner ? named : findOwnConfig(start.root);
  const own = await readOwnConfig(start, ownPath, inline);
  const moved = !flags.root && own?.value.root;
  const project = moved
    ? open(existing(`${own.place(['root'])}: root`, moved, 'folder', ownPath ? dirname(ownPath) : cwd))
    : start;
  const { root } = project;
  const chosen = flags.dialect ?? own?.value.dialect;
  const runner = namedRunner ? { name: namedRunner, path: named } : detectRunner(project, chosen);
  const dialect = chosen ?? runner?.name ?? 'evergreen';

  const layers: Layer[] = [];
  const notes: string[] = [];
  if (runner) {
    const { layer, note } = await (await import('./foreign/read.ts')).readRunner(runner, project, flags, dialect);
    layers.push(layer);
    notes.push(note);
  }
  if (own) layers.push((await import('./user-layer.ts')).userLayer(own, project, layers[0]));
  layers.push(flagLayer(flags, project, dialect));

  const user = own?.value ?? {};
  const [sources, warnings] = [[...new Set([...start.sources, ...project.sources])], [...project.warnings]];
  // Only the command line prints by default; a caller of the API has the report.
  if (options.flags) layers.unshift({ shared: {}, run: { reporters: [{ use: 'terminal', path: null, options: {} }] } });
  return assemble(
    { root, cwd, cacheDir: (isReadOnly ? cacheDirOf : prepareCacheDir)(root), dialect, sources, user, notes, warnings },
    layers,
    flags,
  );
}
