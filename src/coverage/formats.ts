import { UsageError } from '../protocol/errors.ts';

interface Format {
  /** Istanbul's name for it. */
  istanbul: string;
  /** A table that the terminal shows too, and the file that it is kept in. */
  table?: string;
}

const FORMATS: Record<string, Format> = {
  text: { istanbul: 'text', table: 'coverage.txt' },
  'text-summary': { istanbul: 'text-summary', table: 'coverage-summary.txt' },
  // Istanbul's own `lcov` writes a second copy of the HTML.
  lcov: { istanbul: 'lcovonly' },
  ...Object.fromEntries(
    ['html', 'html-spa', 'lcovonly', 'json', 'json-summary', 'cobertura', 'clover', 'none'].map((name) => [
      name,
      { istanbul: name },
    ]),
  ),
};

export function formatOf(name: string): Format {
  if (Object.hasOwn(FORMATS, name)) return FORMATS[name] as Format;
  throw new UsageError(`unknown coverage reporter "${name}": use ${Object.keys(FORMATS).join(', ')}`);
}
