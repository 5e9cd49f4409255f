export const ID_SEPARATOR = '::';

// oxlint-disable-next-line no-control-regex
const CONTROL = /[\u0000-\u001f\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;
const NAMED: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Writes control characters as escapes, so that the text stays on one line and cannot steer a terminal. */
export function escapeControls(text: string): string {
  return text.replace(CONTROL, (char) => NAMED[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function makeId(file: string, titlePath: readonly string[]): string {
  return escapeControls([file, ...titlePath].join(ID_SEPARATOR));
}

/** Whether `id` is `scope` itself or lies inside that file or describe. */
export function isWithin(id: string, scope: string): boolean {
  return id === scope || id.startsWith(scope + ID_SEPARATOR);
}

/** Tells apart the same file or test in two suites. */
export function keyOf(suite: string | null, id: string): string {
  return suite === null ? id : `${suite}\n${id}`;
}
