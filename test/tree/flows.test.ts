import { describe, expect, it } from 'evergreen-test';
import { messages, once, runSource } from '../support/one-file.ts';

const FLOW = `
  describe.flow('order', () => {
    beforeAll(({ shared }) => { shared.seen = [] });
    for (const name of ['a', 'b', 'c', 'd', 'e']) {
      it.concurrent(name, async ({ shared }) => {
        expect(shared.seen.push(name)).toBe(name.charCodeAt(0) - 96);
        if (name === process.env.FAIL_AT) throw new Error('no');
      });
    }
  });
`;

describe('describe.flow', () => {
  it('skips what follows a failure, and names it', async () => {
    const { report } = await runSource(FLOW, ['--shuffle', '--seed', '3'], { env: { FAIL_AT: 'c' } });
    expect(report.tests.map(({ status }) => status)).toEqual(['passed', 'passed', 'failed', 'skipped', 'skipped']);
    expect(report.tests[4].reason).toBe('an earlier test of the flow failed: c');
  });

  it('runs the tests before a chosen one', async () => {
    const { statuses } = await runSource(FLOW, ['a.test.ts::order::c']);
    expect(statuses).toEqual({ 'order::a': 'passed', 'order::b': 'passed', 'order::c': 'passed' });
  });

  it('is stopped by a dead worker, a late failure, and rows that would not load', async () => {
    const { statuses } = await runSource(`
      describe.flow('f', () => { it('dies', () => process.kill(process.pid, 'SIGKILL')); it('next', () => {}) });
      describe.flow('late', () => {
        let fire;
        it('starts', () => { new Promise((resolve) => (fire = resolve)).then(() => { throw new Error('no') }) });
        it('waits', () => fire());
        it('next', () => {});
      });
      describe.flow('rows', () => { it.each(() => Promise.reject(1))('row', () => {}); it('next', () => {}) });
    `);
    expect(statuses).toMatchObject({ 'f::dies': 'failed', 'late::starts': 'failed' });
    expect(['f', 'late', 'rows'].map((flow) => statuses[`${flow}::next`])).toEqual(['skipped', 'skipped', 'skipped']);
  });
});

describe('step', () => {
  const run = once(() =>
    runSource(`
      it('nests', async ({ attach }) => {
        const value = await step('outer', () => step('inner', async () => 2), (n) => n === 2);
        attach('value.json', JSON.stringify(value));
        attach('bytes', new Uint8Array([1, 2]));
      });
      it('throws', () => step('outer', () => step('inner', () => { throw new Error('no') })));
      it('rejected', () => step('status', () => 404, (code) => code === 200));
      it('hangs', { timeout: 20 }, () => step('waiting', () => new Promise(() => {})));
    `),
  );

  it('nests, gives its value and is timed', async () => {
    const { steps, attachments } = (await run()).tests.nests;
    const timed = { status: 'passed', durationMs: expect.any(Number) };
    expect(steps).toEqual([{ title: 'outer', ...timed, steps: [{ title: 'inner', ...timed, steps: [] }] }]);
    expect(attachments).toEqual([
      { name: 'value.json', contentType: 'application/json', encoding: 'utf8', body: '2' },
      { name: 'bytes', contentType: 'application/octet-stream', encoding: 'base64', body: 'AQI=' },
    ]);
  });

  it('is named by its failure', async () => {
    const { throws, hangs, rejected } = (await run()).tests;
    expect([throws.errors[0].step, hangs.errors[0].step]).toEqual([['outer', 'inner'], ['waiting']]);
    expect(messages(rejected)).toEqual(['step "status" gave 404, which its predicate rejected']);
    expect([throws, hangs, rejected].map(({ steps }) => steps[0].status)).toEqual(['failed', 'failed', 'failed']);
  });
});

it('keeps the output and assertions of concurrent tests apart', async () => {
  const { report } = await runSource(`
    let release, waiting = 0;
    const allStarted = new Promise((resolve) => (release = resolve));
    it.each([1, 2, 3])('row %i', { concurrency: 3 }, async (n) => {
      expect.assertions(n);
      if (++waiting === 3) release();
      await allStarted;
      for (let i = 0; i < n; i++) { await null; console.log(n); expect.soft(n).not.toBe(2) }
    });
  `);
  expect(report.tests.map(({ output, errors }) => [output, errors.length])).toEqual([
    ['1\n', 0],
    ['2\n2\n', 2],
    ['3\n3\n3\n', 0],
  ]);
});
