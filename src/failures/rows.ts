import type { ExplanationLine } from '../protocol/failure.ts';
import { count } from './characters.ts';

/** Diffs are made lazily, so that no work is done for what would be cut. */
export type Rows = Iterable<ExplanationLine>;

export type Sign = '-' | '+' | ' ' | '?';

const ROLES = { '-': 'expected', '+': 'received', ' ': 'context', '?': 'hint' } as const;

/** Equal rows that are kept on each side of a change. */
const CONTEXT = 2;

export function row(sign: Sign, depth: number, text: string): ExplanationLine {
  return { text: `${sign} ${'  '.repeat(depth)}${text}`, role: ROLES[sign] };
}

export function textLine(text: string): ExplanationLine {
  return { text, role: 'text' };
}

export function hintLine(text: string): ExplanationLine {
  return { text, role: 'hint' };
}

export interface Stretch {
  length: number;
  /** Nothing comes before it, or after it, so it needs no context on that side. */
  first: boolean;
  last: boolean;
  depth: number;
  noun: string;
}

/** Equal rows, with all but those next to a change folded into one. */
export function* folded({ length, first, last, depth, noun }: Stretch, textAt: (index: number) => string): Rows {
  const [before, after] = [first ? 0 : CONTEXT, last ? 0 : CONTEXT];
  const hidden = length - before - after;
  for (let index = 0; index < length; index++) {
    if (index === before && hidden > 2) {
      yield row(' ', depth, `... ${count(hidden, `equal ${noun}`)}`);
      index += hidden - 1;
    } else yield row(' ', depth, textAt(index));
  }
}

/** At most `limit` rows, and then one that says that there were more. */
export function cut(rows: Rows, limit: number, notice: ExplanationLine): ExplanationLine[] {
  const kept: ExplanationLine[] = [];
  for (const line of rows) {
    if (kept.length === limit) return [...kept, notice];
    kept.push(line);
  }
  return kept;
}
