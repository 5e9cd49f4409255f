// oxlint-disable-next-line no-control-regex
const TERMINAL_CODE = /\u001b\[[\d;:?]*[A-Za-z]/g;
// oxlint-disable-next-line no-control-regex
const FORBIDDEN = /[\u0000-\u0008\u000b\u000c\u000e-\u001f\u007f-\u009f\ufffe\uffff\p{Surrogate}]/gu;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

const entityOf = (char: string): string => ENTITIES[char] ?? `&#${char.charCodeAt(0)};`;

/** Drops colour codes, and writes the characters that XML forbids as `\u0000` escapes. */
export function withoutControls(text: string): string {
  const plain = text.replace(TERMINAL_CODE, '');
  return plain.replace(FORBIDDEN, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Any text as the content of an HTML or XML element. */
export function escapeText(text: string): string {
  return withoutControls(text).replace(/[&<>\r]/g, entityOf);
}

/** Any text as the value of an attribute in double quotes. A parser would turn bare line breaks into spaces. */
export function escapeAttribute(text: string): string {
  return withoutControls(text).replace(/[&<>"\r\n\t]/g, entityOf);
}
