import { type Dirent, existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import ignore from 'ignore';
import { findUp } from '../../config/root.ts';
import { readBytes } from '../../host/files.ts';
import { projectPath } from '../../host/paths.ts';
import { decodeText, detectEncoding } from '../../host/text.ts';
import { isInside } from './containment.ts';

interface Rules {
  /** From the top folder, with a closing `/`. */
  prefix: string;
  lines: string[];
  matcher: ignore.Ignore | null;
}

function readLines(dir: string): string[] {
  const path = join(dir, '.gitignore');
  try {
    const bytes = existsSync(path) ? readBytes(path) : Buffer.alloc(0);
    // Git takes any bytes, so a comment in a legacy code page must not lose the rules.
    const text =
      detectEncoding(bytes).charset === 'utf8' ? bytes.toString().replace(/^\ufeff/, '') : decodeText(bytes, path);
    return text.split(/\r?\n/).filter((line) => line.trim() !== '' && !line.startsWith('#'));
  } catch {
    return [];
  }
}

/** Writes a nested file's line as the top folder's would have to say it, so that later lines override earlier ones. */
function fromTop(line: string, prefix: string): string {
  if (prefix === '') return line;
  const [, negation, pattern] = /^(!?)(.*)$/s.exec(line) as unknown as [string, string, string];
  const anchored = /\/(?!\s*$)/.test(pattern);
  return `${negation}/${prefix.replace(/[\\*?[\]]/g, '\\$&')}${anchored ? pattern.replace(/^\//, '') : `**/${pattern}`}`;
}

/** Applies every `.gitignore` from the top of the repository down. A folder that is itself ignored starts afresh. */
export function createGitignore(root: string): { keep(dir: string, entries: Dirent[]): Dirent[] } {
  const top = findUp(root, (dir) => existsSync(join(dir, '.git'))) ?? root;
  const known = new Map<string, Rules>();

  function rulesOf(dir: string): Rules {
    let rules = known.get(dir);
    if (rules) return rules;
    const outer = dir !== top && isInside(dir, top) ? rulesOf(dirname(dir)) : undefined;
    const prefix = outer ? `${projectPath(top, dir)}/` : '';
    const inherited = outer && !ignores(outer, `${basename(dir)}/`) ? outer : { lines: [], matcher: null };
    const own = readLines(dir).map((line) => fromTop(line, prefix));
    const lines = [...inherited.lines, ...own];
    rules = {
      prefix,
      lines,
      matcher: own.length > 0 ? ignore({ ignorecase: false, allowRelativePaths: true }).add(lines) : inherited.matcher,
    };
    known.set(dir, rules);
    return rules;
  }

  function ignores({ prefix, matcher }: Rules, name: string): boolean {
    return matcher?.ignores(prefix + name) ?? false;
  }

  return {
    keep(dir, entries) {
      const rules = rulesOf(dir);
      return entries.filter((entry) => !ignores(rules, entry.isDirectory() ? `${entry.name}/` : entry.name));
    },
  };
}
