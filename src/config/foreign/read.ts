import { resolve } from 'node:path';
import { projectPath } from '../../host/paths.ts';
import type { DialectName } from '../../protocol/dialects.ts';
import type { Flags } from '../flags.ts';
import type { Layer } from '../layer.ts';
import { kindOf, type Project } from '../project.ts';
import { readManifest, type Runner, type RunnerName } from './detect.ts';
import type { Reading } from './options.ts';
import { majorOf } from './version.ts';

const TITLES: Record<RunnerName, string> = { vitest: 'Vitest', jest: 'Jest', mocha: 'Mocha' };

/** The config that `npm test` names is the project's own, whatever it is called. */
async function configOf({ name, path }: Runner, { root, cwd }: Project, flags: Flags): Promise<string | undefined> {
  const named = flags.config !== undefined && resolve(cwd, flags.config) === path;
  if (named || !/ (--config|-c)\b/.test(JSON.stringify(readManifest(root).scripts ?? ''))) return path;
  const scripted = (await import('./script.ts')).scriptedConfig(root, name);
  return scripted && kindOf(resolve(root, scripted)) === 'file' ? resolve(root, scripted) : path;
}

async function readLayer({ name, path }: Runner, reading: Reading, flags: Flags): Promise<Layer> {
  if (name === 'vitest') return (await import('./vitest.ts')).readVitest(path, reading, flags);
  if (name === 'jest') return (await import('./jest.ts')).readJest(path, reading);
  return (await import('./mocha.ts')).readMocha(path, reading, flags);
}

/** The other runner's config as a layer, and the line that tells of it in the header. */
export async function readRunner(
  found: Runner,
  project: Project,
  flags: Flags,
  dialect: DialectName,
): Promise<{ layer: Layer; note: string }> {
  const runner = { ...found, path: await configOf(found, project, flags) };
  const { known: major, assumed } = majorOf(runner.name, project.root);
  const reading: Reading = { project, major: assumed, ignored: new Set(), replaced: new Set() };
  const layer = await readLayer(runner, reading, flags);
  const title = TITLES[runner.name];
  if (reading.ignored.size > 0)
    project.warnings.add(
      `${title} options that are not supported, and have no effect: ${[...reading.ignored].join(', ')}`,
    );
  const source = runner.path ? `config: ${projectPath(project.root, runner.path)}` : 'no config file';
  const replaced = reading.replaced.size > 0 ? `, esbuild in place of ${[...reading.replaced].join(', ')}` : '';
  const version = major !== undefined && dialect === runner.name ? ` (${title} ${major})` : '';
  return { layer, note: `dialect: ${dialect}${version}, ${source}${replaced}` };
}
