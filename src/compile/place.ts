import type { SourceError } from '../protocol/errors.ts';

export function placeAt(path: string, text: string, offset: number): SourceError['place'] {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { path, line: lines.length, column: (lines.at(-1) as string).length + 1 };
}

/** Where a file asks for a specifier. Undefined when the specifier is computed. */
export function placeOfSpecifier(path: string, text: string, specifier: string): SourceError['place'] | undefined {
  const quoted = `['"\`]${specifier.replace(/[^\w/]/g, '\\$&')}['"\`]`;
  const match =
    new RegExp(`(?<!(?://|^\\s*\\*).*)\\b(from|import|require)\\s*\\(?\\s*(?=${quoted})`, 'm').exec(text) ??
    new RegExp(`(?=${quoted})`).exec(text);
  return match ? placeAt(path, text, match.index + match[0].length) : undefined;
}
