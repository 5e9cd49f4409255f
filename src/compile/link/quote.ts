import { stringifyJson } from '../../host/originals.ts';

/** A string as JavaScript source that stays on one line. */
export function quote(text: string): string {
  return stringifyJson(text).replace(/[\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`);
}
