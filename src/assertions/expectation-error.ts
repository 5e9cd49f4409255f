const SHOWN_LENGTH = 80;

/** A matcher that did not hold. */
export class AssertionError extends Error {
  declare actual?: unknown;
  declare expected?: unknown;
  declare showDiff?: boolean;
}
Object.defineProperty(AssertionError, 'name', { value: 'AssertionError' });
AssertionError.prototype.name = 'AssertionError';

/** A value in a message: one short line, however large the value. */
export function show(value: unknown, maxLength: number = SHOWN_LENGTH): string {
  const { formatValue } = require('../failures/format.ts') as typeof import('../failures/format.ts');
  return formatValue(value, maxLength);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Gives an error that was made later the frames of `site`, which was made on the user's line. */
export function placeAt<T extends Error>(error: T, site: Error): T {
  const stack = String(site.stack);
  const frames = stack.indexOf('\n    at ');
  if (frames !== -1) Reflect.set(error, 'stack', `${error.name}: ${error.message}${stack.slice(frames)}`);
  return error;
}
