import { escapeText } from '../markup.ts';

/** Markup that is known to be safe. Only the `markup` tag makes it. */
export interface Markup {
  readonly source: string;
}

export type Content = Markup | string | number | false | null | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (content === false || content === null || content === undefined) return '';
  if (typeof content !== 'object') return escapeText(String(content)).replaceAll('"', '&quot;');
  return 'source' in content ? content.source : content.map(sourceOf).join('');
}

/** A template in which every value is text, unless it is itself markup. Its own line breaks and indents are dropped. */
export function markup(strings: TemplateStringsArray, ...values: Content[]): Markup {
  return { source: strings.map((text, at) => text.replace(/\n */g, '') + sourceOf(values[at])).join('') };
}
