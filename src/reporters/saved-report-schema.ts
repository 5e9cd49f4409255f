// Only a test's id, file, titles and status are required, so that a script can write or trim a report.
// Fields that are not named here are kept, for the user's own reporters.
import * as v from 'valibot';
import type { Failure } from '../protocol/failure.ts';
import { STATUSES, type Step } from '../protocol/results.ts';

const text = v.string();
const texts = v.array(text);
const textOrNull = v.nullish(text, null);
const whole = v.pipe(v.number(), v.safeInteger('must be a whole number'), v.minValue(0, 'must not be negative'));
const fromOne = v.pipe(whole, v.minValue(1, 'must be 1 or more'));
const milliseconds = v.optional(
  v.pipe(v.number(), v.finite('must be finite'), v.minValue(0, 'must not be negative')),
  0,
);
const phase = v.picklist(['setup', 'call', 'teardown']);

function listOf<Item extends v.GenericSchema>(item: Item): v.OptionalSchema<v.ArraySchema<Item, undefined>, () => []> {
  return v.optional(v.array(item), (): [] => []);
}

const location = v.looseObject({ file: text, line: whole, column: whole });
const captured = v.optional(v.array(v.looseObject({ phase, stream: v.picklist(['stdout', 'stderr']), text })));

const frame = v.looseObject({
  location,
  functionName: textOrNull,
  origin: v.picklist(['user', 'dependency', 'node', 'evergreen']),
  listing: listOf(v.looseObject({ number: v.nullable(whole), text, failing: v.boolean() })),
  folded: v.optional(whole),
});

const failureFields = {
  kind: v.picklist(['assertion', 'exception', 'timeout', 'crash']),
  name: v.optional(text, 'Error'),
  message: text,
  location: v.nullish(location, null),
  explanation: listOf(v.looseObject({ text, role: v.picklist(['text', 'expected', 'received', 'context', 'hint']) })),
  frames: listOf(frame),
  stack: v.optional(text),
  locals: v.optional(v.array(v.looseObject({ name: text, value: text }))),
  cause: v.optional(v.lazy(() => failure)),
  members: v.optional(v.array(v.lazy(() => failure))),
  misuse: v.optional(v.literal(true)),
  phase: v.optional(phase),
  during: v.optional(text),
  step: v.optional(texts),
  causedBy: v.optional(text),
};

function explained<Kind extends Failure>(found: Kind): Kind {
  if (found.explanation.length > 0 || found.causedBy !== undefined) return found;
  return { ...found, explanation: found.message.split('\n').map((line) => ({ text: line, role: 'text' })) };
}

const failure: v.GenericSchema<unknown, Failure> = v.pipe(v.looseObject(failureFields), v.transform(explained));

const runError = v.looseObject({
  ...failureFields,
  id: v.optional(text, 'run'),
  file: textOrNull,
  suite: textOrNull,
  titlePath: listOf(text),
  during: v.optional(text, 'the run'),
  blockedTests: v.optional(whole, 0),
  captured,
});

const step: v.GenericSchema<unknown, Step> = v.looseObject({
  title: text,
  status: v.picklist(['passed', 'failed']),
  durationMs: milliseconds,
  steps: listOf(v.lazy(() => step)),
});

const attachment = v.pipe(
  v.looseObject({ name: text, contentType: text, encoding: v.picklist(['utf8', 'base64']), body: text }),
  v.check(({ encoding, body }) => encoding === 'utf8' || !/[^\w+/=]/.test(body), 'has a body that is not base64'),
);

const test = v.looseObject({
  id: text,
  file: text,
  suite: textOrNull,
  titlePath: texts,
  index: v.optional(v.number(), 0),
  status: v.picklist(STATUSES),
  durationMs: milliseconds,
  reason: textOrNull,
  errors: listOf(failure),
  output: v.optional(text, ''),
  captured,
  steps: listOf(step),
  attachments: listOf(attachment),
  tags: v.optional(texts),
  retries: v.optional(v.array(v.array(failure))),
  flaky: v.optional(v.literal(true)),
});

const file = v.looseObject({
  file: text,
  suite: textOrNull,
  durationMs: milliseconds,
  deselected: v.optional(whole, 0),
  complete: v.optional(v.boolean(), true),
  snapshots: v.optional(
    v.looseObject({ matched: whole, failed: whole, written: whole, updated: whole, removed: whole, obsolete: texts }),
  ),
  captured,
});

const shard = v.pipe(
  v.looseObject({ index: fromOne, count: fromOne, digest: text }),
  v.check(({ index, count }) => index <= count, 'has an index above its count'),
);

const run = v.looseObject({
  evergreen: v.optional(text, 'unknown'),
  node: v.optional(text, 'unknown'),
  startedAt: v.optional(text, ''),
  workers: v.optional(whole, 1),
  fileCount: v.optional(whole, 0),
  notes: listOf(text),
  seed: v.nullish(v.number(), null),
  shard: v.nullish(shard, null),
});

const position = v.looseObject({ line: v.nullish(v.number()), column: v.nullish(v.number()) });
const range = v.looseObject({ start: position, end: position });

// Coverage reports read each source, and write a page for it, at these paths.
const sourcePath = v.pipe(
  text,
  v.check((path) => !/^[\\/]|^\w:|(^|[\\/])\.\.([\\/]|$)/.test(path), 'must be a path inside the project'),
);

const fileCoverage = v.looseObject({
  path: sourcePath,
  statementMap: v.record(text, range),
  fnMap: v.record(text, v.looseObject({ name: text, decl: range, loc: range })),
  branchMap: v.record(text, v.looseObject({ type: text, loc: range, locations: v.array(range) })),
  s: v.record(text, v.number()),
  f: v.record(text, v.number()),
  b: v.record(text, v.array(v.number())),
});

export const savedReportSchema = v.looseObject({
  summary: v.looseObject({ durationMs: milliseconds }),
  tests: v.array(test),
  errors: listOf(v.pipe(runError, v.transform(explained))),
  warnings: listOf(v.looseObject({ message: text, id: textOrNull })),
  files: listOf(file),
  run: v.optional(run, {}),
  interrupted: v.optional(v.boolean(), false),
  stop: v.nullish(v.looseObject({ cause: v.picklist(['interrupted', 'maxfail', 'timeout']), message: text }), null),
  exitCode: v.optional(v.pipe(whole, v.maxValue(255, 'must be 255 or less')), 0),
  coverage: v.optional(v.record(sourcePath, fileCoverage)),
  coverageText: v.optional(text),
});

export type SavedReport = v.InferOutput<typeof savedReportSchema>;
