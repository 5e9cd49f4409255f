import type { Pattern } from '../protocol/selection.ts';

export function toPattern(value: string | RegExp): Pattern {
  // A global or sticky expression would remember where it last matched.
  return typeof value === 'string'
    ? { source: value, flags: '' }
    : { source: value.source, flags: value.flags.replace(/[gy]/g, '') };
}

/** Why `source` is no regular expression, if it is not. */
export function patternProblem(source: string): string | undefined {
  try {
    RegExp(source);
    return undefined;
  } catch (error) {
    const reason = (error as Error).message.split(': ').at(-1) as string;
    const fix = source.startsWith('*') ? 'Write ".*" for any text' : 'Put \\ before a character that stands for itself';
    return `"${source}" is not a valid regular expression (${reason.toLowerCase()}). ${fix}`;
  }
}

export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Mocha's `grep`, which may be written `/source/flags`. */
export function slashedPattern(text: string): Pattern {
  const match = /^\/(.*)\/([gimsuy]*)$/.exec(text);
  return { source: match?.[1] ?? text, flags: match?.[2]?.replace(/[gy]/g, '') ?? '' };
}
