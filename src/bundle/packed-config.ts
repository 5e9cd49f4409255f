// The config of a run inside a bundle: the project's own, read from the unpacked files, with its outputs led outside.
import { existsSync } from 'node:fs';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { leaveUnpackedModulesToNode } from '../compile/packed/packed-source.ts';
import { LAYOUT } from '../compile/packed/store.ts';
import { reporterName } from '../config/entries.ts';
import type { Flags } from '../config/flags.ts';
import { loadConfig } from '../config/load.ts';
import { prepareCacheDir } from '../config/root.ts';
import type { ReporterEntry, RunConfig, SuiteConfig } from '../config/run-config.ts';
import { readText } from '../host/text.ts';
import { UsageError } from '../protocol/errors.ts';
import { FIXED_FLAGS, refusalOf, type Manifest } from './manifest.ts';

interface Places {
  /** The packed files, and the project among them. */
  files: string;
  root: string;
  /** Where the user is. */
  outside: string;
}

function check(command: string, flags: Flags): void {
  const fixed = Object.entries(FIXED_FLAGS).find(([key]) => key in flags)?.[1];
  const refusal =
    command === 'bundle'
      ? 'bundle does not work in a bundle: it has no compiler.'
      : fixed
        ? `${fixed} decides what a bundle holds. Give it to "evergreen bundle".`
        : refusalOf(flags);
  if (refusal) throw new UsageError(refusal);
}

/** A reporter's module is the packed one, or else one on this machine. Its output goes to this machine. */
function typedReporter(text: string, { root, outside }: Places): string {
  const [name, path] = text.split(/=(.*)/s) as [string, string?];
  const packed = reporterName(name, root);
  const use = !isAbsolute(packed) ? name : existsSync(packed) ? packed : resolve(outside, name);
  return path === undefined ? use : `${use}=${path && resolve(outside, path)}`;
}

function ledOutside(entry: ReporterEntry, { files, root, outside }: Places): ReporterEntry {
  const path = entry.path ?? (entry.use === 'html' ? join(root, 'evergreen-report.html') : null);
  return path?.startsWith(join(files, '..')) ? { ...entry, path: resolve(outside, relative(root, path)) } : entry;
}

/** A snapshot written into the unpacked files would be lost, and its test would pass having compared nothing. */
function withFixedSnapshots(suite: SuiteConfig): SuiteConfig {
  const { settings } = suite;
  return { ...suite, settings: { ...settings, snapshots: { ...settings.snapshots, update: 'none' } } };
}

export async function loadPackedConfig(bundleDir: string, command: string, typed: Flags): Promise<RunConfig> {
  const readsReports = command === 'report' || command === 'merge';
  check(command, readsReports ? { ...typed, coverage: false } : typed);
  const manifest = JSON.parse(readText(join(bundleDir, LAYOUT.manifest))) as Manifest;
  const files = join(bundleDir, LAYOUT.files);
  const places: Places = { files, root: join(files, manifest.root), outside: process.cwd() };
  const { root, outside } = places;
  const flags: Flags = { ...manifest.flags, ...typed, cache: false, coverage: false };
  if (!typed.targets?.length) flags.targets = manifest.flags.targets;
  if (typed.reporters) flags.reporters = typed.reporters.map((text) => typedReporter(text, places));
  flags.timings &&= resolve(outside, flags.timings);

  leaveUnpackedModulesToNode();
  // Configs, global set-up and plugins read the project's files by relative paths.
  const cwd = join(files, manifest.cwd);
  process.chdir(cwd);
  const config = await loadConfig({ cwd, flags });
  return {
    ...config,
    cwd: readsReports ? outside : root,
    cacheDir: prepareCacheDir(outside),
    reporters: config.reporters.map((entry) => ledOutside(entry, places)),
    suites: config.suites.map(withFixedSnapshots),
  };
}
