import { type BaseIssue, type GenericSchema, safeParse } from 'valibot';
import { UsageError } from '../protocol/errors.ts';
import type { ConfigFile } from './config-file.ts';
import { isRecord } from './entries.ts';
import type { KeyPath } from './formats/parsed.ts';
import { unsendable } from './plain-data.ts';
import { parseDuration } from './quantities.ts';
import { userConfigSchema } from './schema.ts';
import { advise, likelyMeant, listChoices } from './suggest.ts';
import type { UserConfig } from './user-config.ts';

type Issue = BaseIssue<unknown>;

interface Problem {
  keys: KeyPath;
  message: string;
}

/** The parts of the library's schemas that lead from one to those inside it. */
type Shape = GenericSchema & {
  entries?: Record<string, Shape>;
  wrapped?: Shape;
  value?: Shape;
  item?: Shape;
  options?: unknown[];
};

const MAX_PROBLEMS = 10;

/** Other runners' names for Evergreen's keys. */
const HABITS = new Map([
  ['testTimeout', 'timeout'],
  ['testMatch', 'include'],
  ['cwd', 'root'],
  ['spec', 'include'],
  ['ignore', 'exclude'],
  ['testEnvironment', 'environment'],
  ['retries', 'retry'],
  ['projects', 'suites'],
  ['mockReset', 'resetMocks'],
  ['reportsDirectory', 'directory'],
  ['module', 'use'],
  ['name', 'use'],
]);

const WORDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  boolean: 'true or false',
  Array: 'a list',
  Object: 'an object',
};

function alternatives(shape: Shape): Shape[] {
  if (shape.wrapped) return alternatives(shape.wrapped);
  return shape.type === 'union' ? (shape.options as Shape[]).flatMap(alternatives) : [shape];
}

function shapesAt(keys: KeyPath): Shape[] {
  return keys.reduce<Shape[]>(
    (shapes, key) =>
      shapes.flatMap(({ entries, value, item }) => entries?.[key] ?? value ?? item ?? []).flatMap(alternatives),
    [userConfigSchema as Shape],
  );
}

export function keyName(keys: KeyPath): string {
  return (
    keys.map((key, index) => (typeof key === 'number' ? `[${key}]` : index ? `.${key}` : key)).join('') || 'the config'
  );
}

function show(value: unknown): string {
  if (value === null || value === undefined) return 'empty';
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'an object';
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 60)) : String(value);
}

function unknownKey(keys: KeyPath): string {
  const [name, outer] = [String(keys.at(-1)), keys.slice(0, -1)];
  const known = shapesAt(outer).flatMap(({ entries = {} }) => Object.keys(entries));
  const meant = known.find((key) => key === HABITS.get(name)) ?? likelyMeant(name, known);
  const problem = `unknown key "${name}"${outer.length > 0 ? ` in ${keyName(outer)}` : ''}.`;
  if (meant) return `${problem} Did you mean "${meant}"?`;
  if (outer.length === 0)
    return `${problem} ${name === 'test' ? 'Put its keys at the top level.' : 'The keys are in docs/configuration.md.'}`;
  return `${problem} ${name in userConfigSchema.entries ? 'It belongs at the top level.' : `Use ${listChoices(known)}.`}`;
}

function rewrite(input: unknown, shapes: Shape[]): string {
  if (typeof input !== 'string') return '';
  const takes = (type: string): boolean => shapes.some((shape) => shape.type === type);
  if (takes('number') && parseDuration(input) !== undefined) return ` Write ${parseDuration(input)}, without quotes.`;
  if (takes('boolean') && /^(true|false|yes|no|on|off)$/i.test(input))
    return ` Write ${/^(true|yes|on)$/i.test(input)}.`;
  return takes('array') ? ` Write [${show(input)}].` : '';
}

function explain(issue: Issue, keys: KeyPath): string {
  const { type, input, expected, message } = issue;
  if (type === 'strict_object' && expected === 'never') return unknownKey(keys);
  if (issue.path?.at(-1)?.origin === 'key') return `${keyName(keys.slice(0, -1))} needs the key "${keys.at(-1)}".`;
  if (type === 'check') return `${keyName(keys)}: ${message}.`;
  const shapes = shapesAt(keys);
  if (type === 'picklist')
    return `${keyName(keys)} cannot be ${show(input)}. ${advise(String(input), shapes[0]?.options as string[])}`;
  const kinds = (expected?.match(/\w+/g) ?? []).flatMap((kind) => WORDS[kind] ?? []);
  const wanted = message.startsWith('Invalid') ? listChoices([...new Set(kinds)]) : message;
  return `${keyName(keys)} must be ${wanted}, not ${show(input)}.${rewrite(input, shapes)}`;
}

function problemsOf(issue: Issue, outer: KeyPath): Problem[] {
  const keys = [...outer, ...(issue.path ?? []).map(({ key }) => key as string | number)];
  // Of a union, the alternatives that were of the right kind and went wrong further in say most.
  const deeper = issue.issues?.filter((inner) => inner.path || inner.kind === 'validation') ?? [];
  const fitting = deeper.filter((inner) => !(Array.isArray(issue.input) && inner.path?.[0]?.type === 'object'));
  return fitting.length > 0
    ? fitting.flatMap((inner) => problemsOf(inner, keys))
    : [{ keys, message: explain(issue, keys) }];
}

/** The library takes a list for an object with numbered keys. */
function misplacedLists(value: unknown, keys: KeyPath): Problem[] {
  const shapes = shapesAt(keys);
  if (!shapes.some(({ type }) => /object|record/.test(type))) return [];
  if (isRecord(value)) return Object.entries(value).flatMap(([key, inner]) => misplacedLists(inner, [...keys, key]));
  return Array.isArray(value) ? [{ keys, message: `${keyName(keys)} must be an object, not a list.` }] : [];
}

/** These values go to the workers. */
function unsendables(config: UserConfig): Problem[] {
  const { provide, define, environmentOptions, suites } = config;
  return Object.entries({ provide, define, environmentOptions, suites }).flatMap(([key, value]) => {
    const found = unsendable(value, key === 'provide' || key === 'define');
    const keys = [key, ...(found?.keys ?? [])];
    return found
      ? [{ keys, message: `${keyName(keys)} is ${found.what}. Only plain data can be sent to the tests.` }]
      : [];
  });
}

function problemsIn(value: unknown): Problem[] {
  const lists = misplacedLists(value, []);
  if (lists.length > 0) return lists;
  const { issues } = safeParse(userConfigSchema, value);
  return issues
    ? issues.slice(0, MAX_PROBLEMS).flatMap((issue) => problemsOf(issue, []))
    : unsendables(value as UserConfig);
}

/** Checks Evergreen's own config. An empty file is an empty config. */
export function validate(file: ConfigFile): ConfigFile<UserConfig> {
  const value = file.value ?? {};
  const problems = problemsIn(value);
  if (problems.length === 0) return { ...file, value: value as UserConfig };
  const lines = problems.slice(0, MAX_PROBLEMS).map(({ keys, message }) => `${file.place(keys)}: ${message}`);
  throw new UsageError([...new Set(lines)].join('\n'));
}
