import { join } from 'node:path';
import { kindOf } from '../project.ts';
import { findUp } from '../root.ts';
import { declaredRange, readManifest, type RunnerName } from './detect.ts';

const LATEST: Record<RunnerName, number> = { vitest: 4, jest: 30, mocha: 11 };

/** The project's own installed version decides, then the declared one, then one installed further up. */
export function majorOf(name: RunnerName, root: string): { known: number | undefined; assumed: number } {
  const installed = (dir: string): string => join(dir, 'node_modules', name);
  const holder = findUp(root, (dir) => kindOf(installed(dir)) === 'folder');
  const found = holder && readManifest(installed(holder)).version;
  const declared = declaredRange(readManifest(root), name);
  const known = (holder === root ? [found, declared] : [declared, found])
    .map((version) => /\d+/.exec(version ?? '')?.[0])
    .find(Boolean);
  return { known: known === undefined ? undefined : Number(known), assumed: Number(known ?? LATEST[name]) };
}
