import { escapeControls } from '../../protocol/ids.ts';

const PLAIN = /^[ -~]*$/;
// oxlint-disable-next-line no-control-regex
const COLOR_CODE = /\u001b\[[\d;:]*m/g;

/** One line of a user's text, with all that could steer a terminal written as an escape. Tabs stay. */
export function printable(text: string): string {
  return PLAIN.test(text) ? text : text.split('\t').map(escapeControls).join('\t');
}

/** A message or captured output, line by line. Its own colours are dropped: written out, they would bury it. */
export function printableLines(text: string): string[] {
  return text.replace(COLOR_CODE, '').split(/\r?\n/).map(printable);
}

/** How many columns of a terminal the text takes. */
export function widthOf(text: string): number {
  if (PLAIN.test(text)) return text.length;
  return (require('string-width') as typeof import('string-width')).default(text);
}

/** Cuts the text to `width` columns, between characters, and ends it with dots if any is lost. */
export function cut(text: string, width: number): string {
  if (PLAIN.test(text)) return text.length <= width ? text : `${text.slice(0, Math.max(width - 3, 0))}...`;
  let kept = '';
  let used = 0;
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    used += widthOf(segment);
    if (used > width) return `${kept}...`;
    if (used <= width - 3) kept += segment;
  }
  return text;
}

/** A title in the middle of a line of `fill`. A long title keeps one `fill` on each side, and is never cut. */
export function rule(fill: string, title: string, width: number): string {
  const room = width - widthOf(title) - 2;
  // The heading of a failure sits one column left of the centre.
  const left = Math.max(Math.floor(room / 2) - (fill === '_' ? 1 : 0), 1);
  return `${fill.repeat(left)} ${title} ${fill.repeat(Math.max(room - left, 1))}`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function seconds(ms: number): string {
  return `${(ms / 1000).toFixed(2)}s`;
}

/** An id or a path, after the name of its suite if it has one. */
export function labelOf(suite: string | null, id: string): string {
  return escapeControls(suite === null ? id : `[${suite}] ${id}`);
}
