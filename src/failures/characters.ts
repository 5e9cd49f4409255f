const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\', "'": "\\'" };

/** Controls, odd spaces, zero-width and direction marks, and halves of a surrogate pair. */
const INVISIBLE = /(?! )[\p{Cc}\p{Cf}\p{Cs}\p{Z}\p{Default_Ignorable_Code_Point}]/gu;
const WIDE = /[\p{Emoji_Presentation}\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\uff01-\uff60]/u;

function hex(character: string): string {
  return (character.codePointAt(0) ?? 0).toString(16).padStart(4, '0');
}

function escape(character: string): string {
  return SHORT_ESCAPES[character] ?? (character.length > 1 ? `\\u{${hex(character)}}` : `\\u${hex(character)}`);
}

export function codePoint(character: string): string {
  return `U+${hex(character).toUpperCase()}`;
}

export function isInvisible(character: string): boolean {
  return character.search(INVISIBLE) === 0;
}

export function showInvisible(text: string): string {
  return text.replace(INVISIBLE, escape);
}

/** The inside of a string literal in single quotes. */
export function escapeString(text: string): string {
  return showInvisible(text.replace(/['\\]/g, escape));
}

/** Columns on a terminal, near enough to put a `^` under a character. */
export function widthOf(text: string): number {
  let width = 0;
  for (const character of text) width += /\p{M}/u.test(character) ? 0 : WIDE.test(character) ? 2 : 1;
  return width;
}

/** Moves an index back so that it does not fall inside a surrogate pair. */
export function wholeIndex(text: string, index: number): number {
  return index > 0 && (text.codePointAt(index - 1) ?? 0) > 0xffff ? index - 1 : index;
}

export function shorten(text: string, maxLength: number): string {
  return text.length <= maxLength ? text : `${text.slice(0, wholeIndex(text, Math.max(maxLength - 3, 1)))}...`;
}

export function count(amount: number, noun: string): string {
  return `${amount} ${amount === 1 ? noun : noun.replace(/y$/, 'ie') + 's'}`;
}
