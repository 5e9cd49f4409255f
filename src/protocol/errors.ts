/** Wrong usage or config. Its message is printed alone, with no stack, and the exit code is 4. */
export class UsageError extends Error {
  override name = 'UsageError';
}

/** A mistake in calling Evergreen from a test file. The message says what to do instead. */
export class MisuseError extends Error {
  override name = 'MisuseError';
}

/** A test or hook that ran out of time. */
export class TimeoutError extends Error {
  override name = 'TimeoutError';
}

/** A file that cannot be decoded, parsed or resolved. `place` has an absolute path, and counts from 1. */
export class SourceError extends Error {
  readonly place: { path: string; line: number; column: number };
  readonly #isSourceError = true;

  constructor(name: string, message: string, place: SourceError['place']) {
    super(message);
    this.name = name;
    this.place = place;
    // Code that requires a broken file on purpose tells the cause by its class.
    if (name === 'SyntaxError') Object.setPrototypeOf(this, SyntaxError.prototype);
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    return typeof value === 'object' && value !== null && #isSourceError in value && value.#isSourceError;
  }
}
