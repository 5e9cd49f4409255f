import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError } from '../protocol/errors.ts';

function git(cwd: string, args: string[], complaint?: string): string {
  const { error, status, stdout, stderr } = spawnSync('git', args, { cwd, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (error) throw new UsageError(`--changed needs git, which could not be run: ${error.message}`);
  if (status !== 0)
    throw new UsageError(`--changed: ${complaint ?? `git ${args[0]} failed`}${stderr && ` (${stderr.trim()})`}.`);
  return stdout;
}

function hasCommit(top: string, ref: string): boolean {
  return (
    !ref.startsWith('-') &&
    spawnSync('git', ['rev-parse', '--verify', '--quiet', `${ref}^{commit}`], { cwd: top }).status === 0
  );
}

/** Where this branch left `ref`, so that what happened there since does not count. */
function baseOf(top: string, ref: string): string {
  if (!hasCommit(top, ref)) throw new UsageError(`--changed: git knows no commit called "${ref}".`);
  const complaint = `"${ref}" and HEAD have no commit in common; a shallow clone needs more history`;
  return git(top, ['merge-base', ref, 'HEAD'], complaint).trim();
}

/** Absolute paths that differ from `ref`: committed, staged, unstaged, deleted or untracked. A submodule is one path. */
export function changedSince(ref: string, root: string): string[] {
  const top = realpathSync(
    git(root, ['rev-parse', '--show-toplevel'], `${root} is not in a git repository`).replace(/\r?\n$/, ''),
  );
  const isUnborn = ref === 'HEAD' && !hasCommit(top, ref);
  const tracked = isUnborn
    ? git(top, ['ls-files', '-z'])
    : git(top, ['diff', '--name-only', '--no-renames', '-z', baseOf(top, ref), '--']);
  const untracked = git(top, ['ls-files', '--others', '--exclude-standard', '-z']);
  return (tracked + untracked)
    .split('\0')
    .filter(Boolean)
    .map((name) => resolve(top, name));
}
