// Installed packages as wholes, for those whose needs cannot be told from their imports.
import { join } from 'node:path';
import glob from 'fast-glob';
import { kindOf } from '../compile/resolve/file-tree.ts';
import { packageFolders } from '../compile/resolve/node-rules.ts';
import { readManifest } from '../config/foreign/detect.ts';

interface Installed {
  dependencies?: object;
  optionalDependencies?: object;
  peerDependencies?: object;
  os?: string[];
  cpu?: string[];
}

const NEVER_READ = ['**/node_modules/**', '**/*.{md,map,flow}', '**/*.d.{ts,cts,mts}'];

/** The installed package that a file belongs to. */
export function packageOf(path: string): { name: string; folder: string } | undefined {
  const [folder, name] = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(path) ?? [];
  return folder && name ? { folder, name: name.replace('\\', '/') } : undefined;
}

/** The path as a resolver meets it, which may lead through links. */
export function findInstalled(name: string, from: string): string | undefined {
  return [...packageFolders(from, ['node_modules'])].map((folder) => join(folder, name)).find(kindOf);
}

export function filesOfPackage(folder: string): string[] {
  return glob
    .sync('**', { cwd: folder, ignore: NEVER_READ, followSymbolicLinks: false })
    .map((name) => join(folder, name));
}

export function dependenciesOfPackage(folder: string): string[] {
  const { dependencies, optionalDependencies, peerDependencies } = readManifest(folder) as Installed;
  return Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies });
}

/** Such a package holds a program or an addon that was built for one kind of machine. */
export function isForOnePlatform(folder: string): boolean {
  const { os, cpu } = readManifest(folder) as Installed;
  return os?.length === 1 && cpu?.length === 1;
}
