import { beforeAll, describe, expect, it } from 'evergreen-test';
import { project } from '../support/project.ts';

const UNAWAITED = `
  const later = (value) => new Promise((resolve) => setTimeout(resolve, 5, value));
  it('true', () => { expect(Promise.resolve(1)).resolves.toBe(1); });
  it('false', () => { expect(Promise.resolve(1)).resolves.toBe(2); });
  it('in a callback', () => { [1].forEach(async (n) => { await expect(later(n)).resolves.toBe(1); }); });
  it('returned', () => expect(later(1)).resolves.toBe(1));
  it('awaited later', async () => {
    const assertion = expect(Promise.reject(1)).rejects.toBe(1);
    await later();
    await assertion;
  });
`;

describe('in one run', () => {
  let run;
  const messages = (title) => run.tests[title].errors.map((error) => error.message);
  const lines = (title) => run.tests[title].errors.map((error) => error.location?.line);

  beforeAll(async () => {
    run = await project({
      'a.test.js': `
        it('soft', async () => {
          expect.soft(1).toBe(2);
          expect.soft([1]).to.be.empty.and.to.be.null;
          await expect.soft(Promise.resolve(3)).resolves.toBe(4);
          expect.soft(5).toBe(5);
        });
        it('too few', () => {
          expect.assertions(2);
          expect(1).toBe(1);
        });
        it('none', () => { expect.hasAssertions(); });
        it('polls', async () => {
          await expect.poll(() => 1, { timeout: 1 }).toBe(2);
        });
        it('forgets a poll', () => { expect.poll(() => 1).toBe(1); });
        describe.concurrent('together', () => {
          it.each([1, 2, 3])('counts %i', async (count) => {
            expect.assertions(count);
            for (let i = 0; i < count; i++) {
              await new Promise((resolve) => setTimeout(resolve));
              expect(expect.getState().currentTestName).toBe('together > counts ' + count);
            }
          });
        });
        ${UNAWAITED}
      `,
      'b.test.js': `
        import { chai } from 'vitest';
        import { expect as imported } from 'evergreen-test';
        it('starts clean', () => {
          expect(() => expect(1).toBeFine()).toThrow('not a matcher');
          expect(() => expect(1).toBe(2)).toThrow();
          expect(() => expect(1).toEqual(2)).toThrow();
          expect(() => expect(1).to.be.fine).toThrow('Invalid Chai property');
          expect([expect.toBeFine, expect.not.toBeFine, imported.mine, expect.getState().mine]).toEqual(Array(4));
          expect(chai.config.truncateThreshold).toBe(40);
          expect(1).toMatchInlineSnapshot('1');
        });
        it('soils', () => {
          expect.extend({ toBeFine: () => ({ pass: true }), toBe: () => ({ pass: true }) });
          expect.addEqualityTesters([() => true]);
          expect.addSnapshotSerializer({ test: () => true, print: () => 'soiled' });
          expect.setState({ mine: 1 });
          imported.mine = 1;
          chai.use(({ Assertion }) => Assertion.addProperty('fine', () => {}));
          chai.config.truncateThreshold = 0;
          expect(1).toBe(2);
          expect(1).to.be.fine;
        });
      `,
      'c.test.js': "import './b.test.js';",
    }).run(['--workers', '1']);
  });

  it('records each soft failure on its own line and goes on', () => {
    expect(lines('soft')).toEqual([2, 3, 4]);
  });

  it('fails a test that made too few assertions, where it promised them', () => {
    expect(messages('too few')).toEqual(['expected 2 assertions, but the test made 1']);
    expect(lines('too few')).toEqual([8]);
    expect(run.statuses.none).toBe('failed');
  });

  it('places a failed poll on its line', () => {
    expect(lines('polls')).toEqual([13]);
  });

  it('counts the assertions of concurrent tests apart', () => {
    expect([1, 2, 3].map((n) => run.statuses[`together::counts ${n}`])).toEqual(['passed', 'passed', 'passed']);
  });

  it('fails an assertion that nobody awaited, and only that', () => {
    for (const title of ['true', 'false', 'in a callback', 'forgets a poll']) {
      expect(messages(title).at(-1)).toContain('was not awaited');
    }
    expect(messages('false')[0]).toContain('expected 1 to be 2');
    expect(run.statuses).toMatchObject({ returned: 'passed', 'awaited later': 'passed' });
  });

  it('lets no matcher, tester, serializer or chai plugin reach the next file', () => {
    const tests = run.report.tests.filter((test) => test.file !== 'a.test.js');
    expect(tests.map((test) => [test.status, test.errors])).toEqual(Array(4).fill(['passed', []]));
  });
});

it('only warns of an unawaited assertion that holds, where the other runner would pass', async () => {
  const files = { 'a.test.js': `import { it, expect } from 'vitest';${UNAWAITED}` };
  const { statuses, report } = await project(files).run(['--dialect', 'vitest']);
  expect(statuses).toMatchObject({ true: 'passed', false: 'failed', 'in a callback': 'passed' });
  expect(report.warnings).toContainEqual({
    id: 'a.test.js::true',
    message: expect.stringContaining('was not awaited'),
  });
});

it('keeps the matchers of a module that stays loaded', async () => {
  const test = "import './matchers.js'; it('uses it', () => expect(1).toBeFine());";
  const { report } = await project({
    'evergreen.config.json': { keepLoaded: ['matchers.js'] },
    'matchers.js': 'expect.extend({ toBeFine: () => ({ pass: true }) });',
    'a.test.js': test,
    'b.test.js': test,
  }).run(['--workers', '1']);
  expect(report.tests.map((each) => each.status)).toEqual(['passed', 'passed']);
});

it("gives a Vitest project's set-up file the chai behind expect, for each test file", async () => {
  const test = `
    import chai from 'chai';
    import { expect, it } from 'vitest';
    it('is even', () => {
      expect(2).to.be.even;
      expect(() => chai.expect([1]).to.be.even).toThrow('expected [ 1 ] to be even');
    });
  `;
  const { report } = await project({
    'vitest.config.js': "export default { test: { setupFiles: ['./even.js'] } };",
    'even.js': `
      import { use } from 'chai';
      use(({ Assertion }) => Assertion.addProperty('even', function () {
        this.assert(this._obj % 2 === 0, 'expected #{this} to be even');
      }));
    `,
    'a.test.js': test,
    'b.test.js': test,
  }).run(['--workers', '1']);
  expect(report.tests.map((each) => each.errors)).toEqual([[], []]);
});
