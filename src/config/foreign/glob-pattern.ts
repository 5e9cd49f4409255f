import { isAbsolute, posix, sep } from 'node:path';
import type { Pattern } from '../../protocol/selection.ts';
import { toPattern } from '../patterns.ts';

/** A glob as a pattern over absolute paths. One that starts with `**` may match the folders above `dir` too. */
export function globPattern(glob: string, dir: string): Pattern {
  const { makeRe } = require('picomatch') as typeof import('picomatch');
  const literalDir = dir.replaceAll(sep, '/').replace(/[()[\]{}*?!+@|]/g, '\\$&');
  const whole =
    glob.startsWith('**') || isAbsolute(glob) ? glob : posix.join(literalDir, glob.replace(/^<rootDir>/, ''));
  return toPattern(makeRe(whole, { dot: true }));
}
