import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { kindOf } from '../../config/project.ts';
import { isScript } from '../../config/search.ts';
import { projectPath } from '../../host/paths.ts';
import { escapeControls, ID_SEPARATOR } from '../../protocol/ids.ts';
import type { Target } from '../../protocol/selection.ts';
import { isInside } from './containment.ts';

/** What an argument, or an entry of a group, turns out to be. */
export type Named =
  | { kind: 'file'; path: string; target: Target | null }
  | { kind: 'folder'; path: string }
  | { kind: 'glob' }
  /** A file that is not there. */
  | { kind: 'missing'; name: string }
  /** Part of a path. */
  | { kind: 'word' };

const UNESCAPED: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

function unescapeControls(text: string): string {
  return text.replace(
    /\\([nrt])|\\u([\da-f]{4})/g,
    (_, letter: string, code: string) => UNESCAPED[letter] ?? String.fromCharCode(parseInt(code, 16)),
  );
}

function locate(name: string, bases: string[], root: string): { path: string; kind: 'file' | 'folder' } | undefined {
  for (const spelling of new Set([
    name,
    unescapeControls(name),
    name.replaceAll('\\', '/'),
    name.normalize('NFC'),
    name.normalize('NFD'),
  ])) {
    for (const base of bases) {
      const path = resolve(base, spelling);
      const kind = kindOf(path);
      // The root is a real path, so one that reaches it through a link must be too.
      if (kind) return { kind, path: isInside(path, root) ? path : realpathSync(path) };
    }
  }
  return undefined;
}

/** Paths are tried from each of `bases` in turn. A title may hold anything, so what exists on disk decides. */
export function readTarget(text: string, bases: string[], root: string): Named {
  const separator = text.indexOf(ID_SEPARATOR);
  for (let at = separator; at > 0; at = text.indexOf(ID_SEPARATOR, at + 1)) {
    const file = locate(text.slice(0, at), bases.toReversed(), root);
    if (file?.kind !== 'file') continue;
    return {
      kind: 'file',
      path: file.path,
      target: { id: escapeControls(projectPath(root, file.path) + text.slice(at)) },
    };
  }
  const whole = text === '' ? undefined : locate(text, bases, root);
  if (whole?.kind === 'folder') return { kind: 'folder', path: whole.path };
  if (whole && /[./\\]/.test(text)) return { kind: 'file', path: whole.path, target: null };
  if (separator >= 0) return { kind: 'missing', name: text.slice(0, separator) };

  const [, name, line] = /^(.+?):(\d+)(?::\d+)?:?$/s.exec(text) ?? [];
  if (name !== undefined) {
    const file = locate(name, bases, root);
    return file?.kind === 'file'
      ? { kind: 'file', path: file.path, target: { line: Number(line) } }
      : { kind: 'missing', name };
  }
  if (/[*?]|\[.+\]|\{.+\}|[@+!]\(/.test(text)) return { kind: 'glob' };
  return isScript(text) || /^\.{1,2}[\\/]/.test(text) ? { kind: 'missing', name: text } : { kind: 'word' };
}
