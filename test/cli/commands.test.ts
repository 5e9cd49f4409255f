import fs from 'node:fs';
import path from 'node:path';
import { expect, it } from 'evergreen-test';
import { project, REPO } from '../support/project.ts';

const CART = {
  'test/cart.test.ts': `
    describe('cart', () => {
      it('totals [a*]::b', () => {});
      it('two\\nlines', () => {});
      it('is slow', { tags: ['slow'] }, () => {});
    });
  `,
  'test/user.test.ts': `it('logs in', () => {});`,
};

it('prints its help and its version', async () => {
  const { cli } = project();
  const { version } = JSON.parse(fs.readFileSync(path.join(REPO, 'package.json'), 'utf8'));
  expect(await cli(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n` });
  expect(await cli(['list', '-h'])).toMatchObject({ code: 0, stdout: expect.stringContaining('--maxfail N') });
});

it.each([
  [['--wrokers'], 'unknown flag --wrokers. Did you mean --workers?'],
  [['wacth'], `"wacth" is no command, and no test file's path has it. Did you mean "evergreen watch"?`],
  [['test/user.test.ts', 'test/crat.test.ts'], '"test/crat.test.ts" was not found. Did you mean "test/cart.test.ts"?'],
  [['merge'], "merge needs the shards' JSON reports: evergreen merge shard-*.json"],
  [['--timings', 'run.json'], '--timings balances shards, so it needs --shard I/N.'],
  [['--\u001b[2J'], 'unknown flag --\\u001b[2J. See evergreen --help.'],
])('gives one line and exit 4 for %j', async (args, message) => {
  expect(await project(CART).cli(args)).toMatchObject({ code: 4, stdout: '', stderr: `error: ${message}\n` });
});

it('lists ids that can be pasted back, from any folder', async () => {
  const { cli, run } = project(CART);
  const ids = (await cli(['list'])).stdout.trimEnd().split('\n');
  expect(ids).toEqual([
    'test/cart.test.ts::cart::totals [a*]::b',
    'test/cart.test.ts::cart::two\\nlines',
    'test/cart.test.ts::cart::is slow',
    'test/user.test.ts::logs in',
  ]);
  const { report } = await run(ids.slice(0, 2), { cwd: 'test' });
  expect(report.tests.map(({ id }) => id)).toEqual(ids.slice(0, 2));
});

it('chooses by line, by keyword and by tag', async () => {
  const { cli } = project(CART);
  expect((await cli(['list', 'test/cart.test.ts:4'])).stdout).toBe('test/cart.test.ts::cart::is slow\n');
  const { stdout } = await cli(['list', '-k', 'not (totals or "two\nlines")', '-m', 'not slow']);
  expect(stdout).toBe('test/user.test.ts::logs in\n');
});

it('exits 4 for an id that matches nothing, even beside one that does', async () => {
  const { code, stdout, stderr } = await project(CART).cli(['test/user.test.ts', 'test/cart.test.ts::basket']);
  expect(stdout + stderr).toContain('"test/cart.test.ts::basket" matches no test.');
  expect(code).toBe(4);
});

it('exits 5 when there is no test, unless told that this is fine', async () => {
  const { cli } = project();
  expect((await cli([])).code).toBe(5);
  expect((await cli(['--passWithNoTests'])).code).toBe(0);
});

it('does not exit 0 when a config ends the process', async () => {
  const { code, stderr } = await project({ ...CART, 'evergreen.config.js': 'process.exit(0);' }).cli([]);
  expect(stderr).toContain('the run ended early');
  expect(code).toBe(1);
});

it('keeps stdout for the JSON report, whatever a config or a global set-up prints', async () => {
  const { stdout, stderr } = await project({
    ...CART,
    'evergreen.config.js': `console.log('config'); module.exports = { globalSetup: './up.js', reporters: ['json'] };`,
    'up.js': `module.exports = () => console.log('set-up');`,
  }).cli([]);
  expect(JSON.parse(stdout).summary.passed).toBe(4);
  expect(stderr).toBe('config\nset-up\n');
});

it('keeps its exit code when the reader of its output has gone', async () => {
  const { child, done } = project(CART).start(['-v']);
  child.stdout.destroy();
  expect(await done).toMatchObject({ code: 0, stderr: '' });
});

it('gives a slow reader all of a long output', async () => {
  const { cli } = project({ 'a.test.js': `for (let n = 0; n < 3000; n++) it('x'.repeat(200) + n, () => {});` });
  expect((await cli(['list'])).stdout.trimEnd().split('\n')).toHaveLength(3000);
});
