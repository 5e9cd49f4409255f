import { read, readString } from './reading.ts';
import { TEMPORARY, type Site } from './site.ts';

const SLOT = new RegExp(`${TEMPORARY}\\d+\\[(\\d+)\\]`, 'g');

function originalMessage(error: object, message: string, site: Site): string {
  if (read(error, 'code') !== 'ERR_ASSERTION') {
    return message.replace(SLOT, (text, slot: string) => site.names?.[Number(slot)] ?? text);
  }
  const quoted = site.quote !== undefined && read(error, 'generatedMessage') === true;
  return quoted ? `The expression evaluated to a falsy value:\n\n  ${site.quote}\n` : message;
}

/**
 * Two messages are made from source text: V8's `a.b is not a function`, and the quote in `node:assert`'s. This gives
 * them the words that they would have had without the rewrite, before any of the user's code can catch them.
 */
export function restoreMessage(error: object, site: Site): void {
  const message = error instanceof TypeError || site.quote !== undefined ? readString(error, 'message') : undefined;
  if (message === undefined) return;
  const original = originalMessage(error, message, site);
  if (original === message) return;
  const stack = readString(error, 'stack')?.replace(message, () => original);
  Object.assign(error, { message: original, stack });
}
