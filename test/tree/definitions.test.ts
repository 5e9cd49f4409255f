import { describe, expect, it } from 'evergreen-test';
import { messages, once, runSource } from '../support/one-file.ts';
import { project } from '../support/project.ts';

describe('modifiers', () => {
  const run = once(() =>
    runSource(`
      const boom = () => { throw new Error('boom') };
      it.skip('skip', boom);
      it.skip('skip with words', 'not today', boom);
      it('skip option', { skip: 'later' }, boom);
      it.skipIf(true, 'on this machine')('skipIf', boom);
      it.skipIf(false)('skipIf not', () => {});
      it('skip inside', ({ skip }) => { skip('no network'); boom() });
      it.todo('todo');
      describe.skip('group', () => it('inside', boom));
      it.fails('fails', boom);
      it('xfail', { xfail: 'known bug' }, boom);
      it('xpass', { xfail: 'fixed since' }, () => {});
      let tries = 0;
      it('flaky', { retry: 2 }, () => { if (++tries < 3) throw new Error('try ' + tries) });
      it('hopeless', { retry: 1 }, boom);
      it('typo', { timout: 5 }, () => {});
    `),
  );

  it.each([
    ['skip', 'skipped', null],
    ['skip with words', 'skipped', 'not today'],
    ['skip option', 'skipped', 'later'],
    ['skipIf', 'skipped', 'on this machine'],
    ['skipIf not', 'passed', null],
    ['skip inside', 'skipped', 'no network'],
    ['todo', 'todo', null],
    ['group::inside', 'skipped', null],
    ['fails', 'xfailed', null],
    ['xfail', 'xfailed', 'known bug'],
    ['xpass', 'xpassed', 'fixed since'],
    ['hopeless', 'failed', null],
  ])('reports "%s" as %s', async (name, status, reason) => {
    expect((await run()).tests[name]).toMatchObject({ status, reason });
  });

  it('reports a test that passed on a retry as flaky, with its failures', async () => {
    const { flaky } = (await run()).tests;
    expect(flaky).toMatchObject({ status: 'passed', flaky: true, errors: [] });
    expect(flaky.retries.flat().map((failure) => failure.message)).toEqual(['try 1', 'try 2']);
  });

  it('warns about an unknown option by name', async () => {
    expect((await run()).report.warnings[0].message).toMatch(/"timout".*Did you mean timeout/);
  });
});

describe('.only', () => {
  const source = `
    it('a', () => {});
    describe.only('d', () => { it('b', () => {}); describe('e', () => it('c', () => {})) });
    describe.only('f', () => { it.only('g', () => {}); it('h', () => {}) });
  `;

  it('lists what it leaves out as skipped', async () => {
    const { statuses, code } = await runSource(source);
    expect(statuses).toEqual({
      a: 'skipped',
      'd::b': 'passed',
      'd::e::c': 'passed',
      'f::g': 'passed',
      'f::h': 'skipped',
    });
    expect(code).toBe(0);
  });

  it('fails under CI unless it is allowed', async () => {
    const refused = await runSource(source, [], { env: { CI: 'true' } });
    expect(refused.code).toBe(1);
    expect(refused.report.errors.map(({ id }) => id)).toContain('a.test.ts::f::g');
    expect((await runSource(source, ['--allow-only'], { env: { CI: 'true' } })).code).toBe(0);
  });
});

describe('rows', () => {
  const run = once(() =>
    runSource(`
      it.each([[1, 2, 3], [2, 2, 5]])('%i + %i = %i', (a, b, sum) => expect(a + b).toBe(sum));
      it.each([{ user: { name: 'ada' } }])('$user.name costs $5 at 100%%', ({ user }) => expect(user.name).toBe('ada'));
      it.each\`
        a    | b
        \${1} | \${'x'}
      \`('table $a $b', ({ a }) => expect(a).toBe(1));
      it.for([[1, 2]])('whole %s', (row, { expect }) => expect(row).toEqual([1, 2]));
      it.each(new Set(['same', 'same ']))('repeat', (word) => expect(word).toBe('same'));
      it.each(async () => [7])('loaded %d', (n) => expect(n).toBe(7));
      it.each([1])('with done %s', (n, done) => setTimeout(done, 1));
      describe.each(['x'])('group %s', (name) => it('sees it', () => expect(name).toBe('x')));
      it.each(cases.zip({ a: [1, 2], b: ['p', 'q'] }))('zip $a$b', () => {});
      it.each(cases.product({ a: [1, 2], b: ['p', 'q'] }))('product $a$b', () => {});
      it.each(async () => { throw new Error('no rows today') })('never', () => {});
      describe('uneven', () => it.each(cases.zip({ a: [1], b: [] }))('t', () => {}));
    `),
  );

  it('gives each row a test and an id of its own, in source order', async () => {
    expect(Object.entries((await run()).statuses).map((entry) => entry.join(': '))).toEqual([
      '1 + 2 = 3: passed',
      '2 + 2 = 5: failed',
      'ada costs $5 at 100%: passed',
      'table 1 x: passed',
      'whole 1: passed',
      'repeat: passed',
      'repeat#2: failed',
      'loaded 7: passed',
      'with done 1: passed',
      'group x::sees it: passed',
      ...['zip 1p', 'zip 2q', 'product 1p', 'product 1q', 'product 2p', 'product 2q'].map((id) => `${id}: passed`),
    ]);
  });

  it('reports rows that cannot be had', async () => {
    expect(messages((await run()).report)).toEqual([
      'no rows today',
      'cases.zip() needs columns of equal length, but a has 1, b has 0.',
    ]);
  });
});

describe('callbacks and misuse', () => {
  const run = once(() =>
    runSource(`
      const done = 'shadowed';
      it('done', (done) => { setTimeout(done, 1) });
      it('done with error', function (done) { setTimeout(() => done(new Error('told')), 1) });
      it('done twice', (done) => { done(); done() });
      it('other name', (cb) => cb());
      it('nested', () => it('inner', () => {}));
      it('hook', () => beforeEach(() => {}));
      it('fail', ({ fail }) => { try { fail('stop') } catch {} });
      it('error', ({ error }) => { error('one'); error('two') });
    `),
  );

  it.each([
    ['done', []],
    ['done with error', ['told']],
    ['done twice', [expect.stringMatching(/more than once\. Call it once/)]],
    ['other name', [expect.stringMatching(/Name the parameter `done`/)]],
    ['nested', [expect.stringMatching(/it\(\) cannot be called inside a test\. Move it into a describe/)]],
    ['hook', [expect.stringMatching(/beforeEach\(\) cannot be called inside a test.*onFinished/)]],
    ['fail', ['stop']],
    ['error', ['one', 'two']],
  ])('%s', async (name, expected) => {
    expect(messages((await run()).tests[name])).toEqual(expected);
  });
});

describe('files without it()', () => {
  it('runs exported functions named test…, and warns about a file with none', async () => {
    const { statuses, report } = await project({
      'a.test.ts': `
        export function testZebra() {}
        export async function testAddition() { throw new Error('no') }
        export function helper() { throw new Error('not a test') }
      `,
      'b.test.ts': `it('only this', () => {}); export function testIgnored() {}`,
      'c.test.ts': 'export const x = 1;',
    }).run();
    expect(Object.entries(statuses)).toEqual([
      ['testZebra', 'passed'],
      ['testAddition', 'failed'],
      ['only this', 'passed'],
    ]);
    expect(report.warnings).toEqual([{ id: 'c.test.ts', message: expect.stringContaining('no tests') }]);
  });
});

it('refuses describes nested without end', async () => {
  const { report, code } = await runSource(`const deeper = () => describe('d', deeper); deeper();`, ['--tb=no', '-rN']);
  expect(messages(report)).toEqual([expect.stringContaining('nested more than 1000 deep')]);
  expect(code).toBe(1);
});
