// What a bundle remembers of the command that wrote it.
import { isAbsolute } from 'node:path';
import type { Flags } from '../config/flags.ts';
import { projectPath } from '../host/paths.ts';

export interface Manifest {
  /** Both are relative to the packed files. */
  root: string;
  cwd: string;
  /** The defaults of each run. Paths are relative to `cwd`, and targets to `root`. */
  flags: Flags;
}

/** The flags that decide what is packed and how it is compiled, with their spellings. */
export const FIXED_FLAGS: Partial<Record<keyof Flags, string>> = {
  config: '--config',
  root: '--root',
  dialect: '--dialect',
  explain: '--assert',
  define: '--define',
  alias: '--alias',
  conditions: '--conditions',
  setupFiles: '--setup-file',
};

/** Flags that no bundle can honour, each with the reason. */
const IMPOSSIBLE: [applies: (flags: Flags) => unknown, name: string, reason: string][] = [
  [({ watch }) => watch, 'watch', 'its files never change'],
  [({ affected }) => affected, '--affected', 'its files never change'],
  [({ changed }) => changed !== undefined, '--changed', 'it has no git history'],
  [({ update }) => update, '-u', 'its snapshots are packed copies. Update them in the project, and bundle again'],
  [
    (flags) => Object.entries(flags).some(([key, value]) => key.startsWith('coverage') && value),
    '--coverage',
    'it needs the native parser',
  ],
];

export function refusalOf(flags: Flags): string | undefined {
  const [, name, reason] = IMPOSSIBLE.find(([applies]) => applies(flags)) ?? [];
  return name && `${name} does not work in a bundle: ${reason}.`;
}

/** The flags without the absolute paths of this machine. */
export function portableFlags(flags: Flags, cwd: string): Flags {
  const path = (text: string): string => (isAbsolute(text) ? `./${projectPath(cwd, text)}` : text);
  const { config, root, environment, setupFiles, alias, reporters } = flags;
  return {
    ...flags,
    output: undefined,
    pack: undefined,
    config: config && path(config),
    root: root && path(root),
    environment: environment && path(environment),
    setupFiles: setupFiles?.map(path),
    alias: alias?.map((pair) => pair.replace(/(?<==).*/s, path)),
    reporters: reporters?.map((reporter) => reporter.replace(/^[^=]*/, path)),
  };
}
