import picocolors from 'picocolors';
import type { TerminalOptions } from '../../config/run-config.ts';
import type { Status } from '../../protocol/results.ts';
import type { Line, Role } from './line.ts';

export type Palette = ReturnType<typeof picocolors.createColors>;
export type Tone = 'red' | 'green' | 'yellow';

export const STATUS_STYLES: Record<Status, { letter: string; word: string; tone: Tone }> = {
  passed: { letter: '.', word: 'PASSED', tone: 'green' },
  failed: { letter: 'F', word: 'FAILED', tone: 'red' },
  error: { letter: 'E', word: 'ERROR', tone: 'red' },
  skipped: { letter: 's', word: 'SKIPPED', tone: 'yellow' },
  todo: { letter: 's', word: 'TODO', tone: 'yellow' },
  xfailed: { letter: 'x', word: 'XFAIL', tone: 'yellow' },
  xpassed: { letter: 'X', word: 'XPASS', tone: 'red' },
};

/** The flag decides, then `NO_COLOR`, then `FORCE_COLOR`, then the terminal. */
export function usesColor(color: TerminalOptions['color'], isTTY: boolean, env: NodeJS.ProcessEnv): boolean {
  if (color !== 'auto') return color === 'always';
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR) return env.FORCE_COLOR !== '0' && env.FORCE_COLOR !== 'false';
  return isTTY && env.TERM !== 'dumb';
}

export function createPalette(color: TerminalOptions['color'], isTTY: boolean): Palette {
  return picocolors.createColors(usesColor(color, isTTY, process.env));
}

const PAINTERS: Record<Role, (text: string, palette: Palette) => string> = {
  plain: (text) => text,
  source: (text) => text,
  local: (text) => text,
  failing: (text, { bold }) => bold(text),
  error: (text, { bold, red }) => bold(red(text)),
  expected: (text, { red, green }) => red('E') + green(text.slice(1)),
  received: (text, { red }) => red(text),
  context: (text, { red }) => red('E') + text.slice(1),
  hint: (text, { red, yellow }) => red('E') + yellow(text.slice(1)),
  location: (text, { bold, red }) => text.replace(/^.*?(?=:\d+:)/, (file) => bold(red(file))),
  separator: (text, { dim }) => dim(text),
  note: (text, { yellow }) => yellow(text),
  section: (text, { bold }) => bold(text),
  heading: (text, { bold, red }) => bold(red(text)),
};

export function paint({ text, role }: Line, palette: Palette): string {
  return palette.isColorSupported && text !== '' ? PAINTERS[role](text, palette) : text;
}
