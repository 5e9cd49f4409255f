// The one definition of the config. Validation, the `UserConfig` type and the JSON Schema all come from it.
import * as v from 'valibot';
import type { Reporter } from '../protocol/events.ts';
import type { Plugin } from '../protocol/plugins.ts';
import { isRecord } from './entries.ts';
import { patternProblem } from './patterns.ts';
import { MAX_MILLISECONDS } from './quantities.ts';

type Key<S extends v.GenericSchema> = v.OptionalSchema<
  v.SchemaWithPipe<readonly [S, v.DescriptionAction<v.InferOutput<S>, string>]>,
  undefined
>;

function key<S extends v.GenericSchema>(schema: S, description: string): Key<S> {
  return v.optional(v.pipe(schema, v.description(description)));
}

function oneOrMany<S extends v.GenericSchema>(schema: S): v.UnionSchema<[S, v.ArraySchema<S, undefined>], undefined> {
  return v.union([schema, v.array(schema)]);
}

function wholeFrom(least: number): v.GenericSchema<number> {
  const wanted = `a whole number from ${least}`;
  return v.pipe(v.number(wanted), v.integer(wanted), v.minValue(least, wanted));
}

/** An object that only a script can give. */
function live<T>(...marks: string[]): v.GenericSchema<T> {
  return v.custom<T>((input) => isRecord(input) && !('use' in input) && marks.some((mark) => mark in input));
}

const text = v.pipe(v.string(), v.nonEmpty('some text'));
const texts = oneOrMany(text);
const table = v.record(v.string(), v.unknown());
const MILLISECONDS = 'a number of milliseconds (0 for no limit)';
const milliseconds = v.pipe(
  v.number(MILLISECONDS),
  v.minValue(0, MILLISECONDS),
  v.maxValue(MAX_MILLISECONDS, MILLISECONDS),
);
const PERCENT = 'a percentage from 0 to 100';
const percent = v.pipe(v.number(PERCENT), v.minValue(0, PERCENT), v.maxValue(100, PERCENT));
const WORKERS = 'a whole number from 1, a share of the cores such as "50%", or "auto"';
const pattern = v.union([
  v.pipe(
    v.string(),
    v.check(
      (source) => !patternProblem(source),
      ({ input }) => patternProblem(input) as string,
    ),
  ),
  v.instance(RegExp),
]);

/** What a suite can set for itself. */
const overridable = {
  timeout: key(milliseconds, 'Milliseconds for each test; 0 for no limit. The default is 5000.'),
  hookTimeout: key(milliseconds, 'Milliseconds for each hook. The default is the value of timeout.'),
  retry: key(wholeFrom(0), 'How many more times a failed test is tried.'),
  environment: key(text, 'node, jsdom, happy-dom, or the path of a module.'),
  environmentOptions: key(table, 'Options for the DOM library.'),
  setupFiles: key(texts, 'Modules that run before each test file.'),
  env: key(
    v.record(v.string(), v.union([v.string(), v.number(), v.boolean()])),
    'Environment variables for the tests.',
  ),
  concurrency: key(
    v.strictObject({
      level: key(v.picklist(['file', 'describe', 'test']), 'What runs side by side. The default is file.'),
      max: key(wholeFrom(1), 'How many run at once.'),
    }),
    'What runs side by side, and how many at once.',
  ),
};

const choosing = {
  include: key(texts, "Folders, globs, files, describes or single tests, relative to the suite's dir."),
  exclude: key(texts, 'What to leave out, written in the same ways.'),
  pattern: key(pattern, 'A regular expression that ids must match.'),
};

const group = v.strictObject({ ...choosing, disable: key(v.boolean(), 'Leaves this group out.') });

const suite = v.strictObject({
  dir: key(text, "The suite's folder, relative to the root."),
  groups: key(v.record(v.string(), group), 'The suite is the union of its enabled groups.'),
  ...choosing,
  ...overridable,
  timeoutTotal: key(milliseconds, 'Milliseconds for the whole suite.'),
});

const reporter = v.union([
  text,
  live<Reporter>('onEvent', 'onEnd'),
  v.looseObject({ use: text, path: v.optional(text), options: v.optional(table) }),
  v.strictTuple([text, table]),
]);

const plugin = v.union([
  text,
  live<Plugin>('name', 'worker', 'initialize', 'shutdown', 'beforeRun', 'afterRun', 'beforeSuite', 'afterSuite'),
  v.custom<() => Plugin>((input) => typeof input === 'function'),
  v.strictObject({ use: text, options: v.optional(table) }),
  v.strictTuple([text, table]),
]);

const threshold = v.optional(percent);

const coverage = v.strictObject({
  enabled: key(v.boolean(), 'Measure coverage without --coverage.'),
  directory: key(text, 'Where the reports go. The default is coverage.'),
  reporters: key(texts, "Istanbul's reporters. The default is text, lcov and html."),
  include: key(texts, 'Globs of the files to measure. The default is every source file.'),
  exclude: key(texts, 'Globs of files not to measure.'),
  thresholds: key(
    v.union([
      percent,
      v.strictObject({ lines: threshold, branches: threshold, functions: threshold, statements: threshold }),
    ]),
    'Percentages below which the run fails.',
  ),
});

export const userConfigSchema = v.strictObject({
  $schema: key(v.string(), 'Where editors find this schema.'),
  root: key(text, "The project's folder, relative to the config's own."),
  include: key(texts, 'Globs, files or folders of the tests, relative to the root.'),
  exclude: key(texts, 'Globs, files or folders to leave out.'),
  ...overridable,
  timeoutTotal: key(milliseconds, 'Milliseconds for the whole run.'),
  workers: key(
    v.union([wholeFrom(1), v.pipe(v.string(), v.regex(/^([1-9]\d*%|auto)$/, WORKERS))], WORKERS),
    'How many worker processes. The default is one for each core.',
  ),
  isolate: key(v.picklist(['restore', 'process', 'none']), 'What happens between files. The default is restore.'),
  globals: key(v.boolean(), 'Whether describe, it, the hooks and expect are globals. The default is true.'),
  globalSetup: key(texts, 'Modules that run once for the whole run.'),
  provide: key(table, 'Values for inject().'),
  conditions: key(texts, 'Further conditions for the exports and imports of package.json.'),
  alias: key(v.record(v.string(), text), 'Imports to resolve elsewhere: to a path from the root, or to a package.'),
  define: key(table, 'Expressions to replace while compiling. Text is source code.'),
  keepLoaded: key(texts, 'Packages or globs that are evaluated once for each worker, not for each file.'),
  clearMocks: key(v.boolean(), "Forget every mock's calls before each test."),
  resetMocks: key(v.boolean(), 'Reset every mock before each test.'),
  restoreMocks: key(v.boolean(), 'Undo every spy before each test.'),
  suites: key(v.record(v.string(), suite), 'Named sets of tests, each with settings of its own.'),
  run: key(texts, 'The suites to run. The default is all.'),
  namePattern: key(pattern, 'A regular expression that test titles must match.'),
  passWithNoTests: key(v.boolean(), 'Exit 0, not 5, when there is no test.'),
  allowOnly: key(v.boolean(), 'Whether .only is accepted. The default is true, except under CI.'),
  dialect: key(v.picklist(['evergreen', 'vitest', 'jest', 'mocha']), 'Whose rules and config to follow.'),
  strict: key(v.boolean(), 'Fail what the other runner would let pass.'),
  reporters: key(v.union([text, v.array(reporter)]), 'NAME, NAME=PATH, [NAME, options] or { use, path, options }.'),
  plugins: key(v.array(plugin), 'Plugins: a name or module, [module, options], { use, options }, or the object.'),
  coverage: key(v.union([v.boolean(), coverage]), 'Options for --coverage, or true to measure it always.'),
});
