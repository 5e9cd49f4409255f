import { expect, it } from 'evergreen-test';
import fc from 'fast-check';
import { replay } from '../../src/reporters/replay.ts';
import { addUp, ended, failure, fileEnd, result, whole } from './reports.ts';

const runError = (file) => ({
  ...failure('no'),
  id: file ?? 'run',
  file,
  suite: null,
  titlePath: [],
  during: 'loading',
});

const EVENTS = [
  ended(result('one', 'passed', { index: 0 })),
  ended(result('two', 'failed', { index: 1 })),
  ended(result('one', 'skipped', { suite: 'ui' })),
  ended(result('cut short', 'passed', { file: 'c.test.ts' })),
  { type: 'error', error: runError('b.test.ts') },
  { type: 'error', error: runError(null) },
  { type: 'warning', warning: { id: 'b.test.ts', message: 'careful' } },
  { type: 'warning', warning: { id: null, message: 'not supported' } },
  fileEnd('a.test.ts'),
  fileEnd('a.test.ts', { suite: 'ui' }),
  fileEnd('b.test.ts'),
];

it('gives the same report in whatever order the workers finish', () => {
  const expected = addUp(whole(EVENTS));
  expect(expected.tests.map((test) => test.status)).toEqual(['passed', 'failed', 'skipped', 'passed']);
  const orders = fc.shuffledSubarray(EVENTS, { minLength: EVENTS.length });
  fc.assert(
    fc.property(orders, (events) => void expect(addUp(whole(events))).toEqual(expected)),
    { seed: 1, numRuns: 50 },
  );
});

it('replays a report into events that add up to it again', () => {
  const stop = { cause: 'interrupted', message: 'interrupted' };
  const report = addUp(whole(EVENTS, {}, { stop, exitCode: 130, coverage: { 'a.ts': {} }, coverageText: 'table' }));
  expect(report.interrupted).toBe(true);
  expect(addUp(replay(report))).toEqual(report);
});

it('counts an amended test once, by its later result', () => {
  const { summary, tests } = addUp(
    whole([ended(result('late')), { type: 'test-amended', test: result('late', 'failed') }]),
  );
  expect(tests).toHaveLength(1);
  expect(summary).toMatchObject({ passed: 0, failed: 1 });
});

it('does not call a run that never ended a success', () => {
  expect(addUp(whole([ended(result('one'))]).slice(0, -1)).exitCode).toBe(3);
});
