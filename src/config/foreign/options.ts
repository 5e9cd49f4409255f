import { UsageError } from '../../protocol/errors.ts';
import type { Pattern } from '../../protocol/selection.ts';
import { type ConfigFile, section } from '../config-file.ts';
import { isRecord, listOf } from '../entries.ts';
import { patternProblem, toPattern } from '../patterns.ts';
import { unsendable } from '../plain-data.ts';
import type { Project } from '../project.ts';

/** One object of another runner's config. It checks each value that is asked for, and knows which were not. */
export interface Options {
  file: ConfigFile;
  any(key: string): unknown;
  flag(key: string): boolean | undefined;
  number(key: string): number | undefined;
  text(key: string): string | undefined;
  texts(key: string): string[] | undefined;
  table(key: string): Record<string, unknown> | undefined;
  /** `key`'s table, or one found in it, without the entries that cannot be sent to a worker; those are named. */
  data(key: string, table?: Record<string, unknown>): Record<string, unknown> | undefined;
  pattern(key: string, source: string | RegExp): Pattern;
  under(key: string): Options;
  place(key: string): () => string;
  /** Takes these as read: Evergreen does what they ask anyway, or they are not about tests. */
  accept(keys: string): void;
  /** Names a value of `key` that is not supported. */
  refuse(key: string, value: string): void;
  /** Names the keys, here and below, that ask for something and were never read. */
  finish(): void;
}

/** What reading another runner's config needs. */
export interface Reading {
  project: Project;
  /** The runner's major version. */
  major: number;
  /** Options that are not supported, by name. */
  ignored: Set<string>;
  /** The compilers and plugins whose work esbuild does. */
  replaced: Set<string>;
}

function asksNothing(value: unknown): boolean {
  if (Array.isArray(value)) return value.length === 0;
  return isRecord(value) && !(value instanceof RegExp)
    ? value.enabled === false || Object.keys(value).length === 0
    : value === undefined || value === null || value === false;
}

export function optionsOf(file: ConfigFile, reading: Reading, prefix = ''): Options {
  const values = file.value ?? {};
  if (!isRecord(values))
    throw new UsageError(`${file.place([])}: ${prefix.slice(0, -1) || 'the config'} must be an object.`);
  const unread = new Set(Object.keys(values));
  const sections = new Map<string, Options>();
  const place = (key: string) => (): string => `${file.place([key])}: ${prefix}${key}`;

  function any(key: string): unknown {
    unread.delete(key);
    return (values as Record<string, unknown>)[key] ?? undefined;
  }

  function checked<T>(wanted: string, fits: (value: unknown) => boolean): (key: string) => T | undefined {
    return (key) => {
      const value = any(key);
      if (value === undefined || fits(value)) return value as T | undefined;
      throw new UsageError(`${place(key)()} must be ${wanted}.`);
    };
  }

  const table = checked<Record<string, unknown>>('an object', isRecord);
  const isText = (value: unknown): boolean => typeof value === 'string';
  const texts = checked<string | string[]>('text, or a list of text', (value) => listOf(value).every(isText));
  return {
    file,
    any,
    place,
    flag: checked('true or false', (value) => typeof value === 'boolean'),
    number: checked('a number from 0', (value) => typeof value === 'number' && value >= 0),
    text: checked('text', isText),
    texts: (key) => (texts(key) === undefined ? undefined : listOf(texts(key))),
    table,
    data(key, given = table(key)) {
      const entries = Object.entries(given ?? {}).filter(([name, value]) => {
        const found = unsendable(value);
        if (found) reading.ignored.add(`${prefix}${key}.${name} (${found.what})`);
        return !found;
      });
      return given && Object.fromEntries(entries);
    },
    pattern(key, source) {
      const pattern = toPattern(source instanceof RegExp ? source : String(source));
      const problem = source instanceof RegExp ? undefined : patternProblem(pattern.source);
      if (problem) throw new UsageError(`${place(key)()}: ${problem}.`);
      return pattern;
    },
    under(key) {
      const inner = { ...section(file, key), value: any(key) || undefined };
      if (!sections.has(key)) sections.set(key, optionsOf(inner, reading, `${prefix}${key}.`));
      return sections.get(key) as Options;
    },
    accept: (keys) => keys.split(/\s+/).forEach(any),
    refuse: (key, value) => void reading.ignored.add(`${prefix}${key} (${value})`),
    finish() {
      for (const key of unread) if (!asksNothing(values[key])) reading.ignored.add(prefix + key);
      for (const inner of sections.values()) inner.finish();
    },
  };
}
