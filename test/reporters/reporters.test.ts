import fs from 'node:fs';
import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'evergreen-test';
import { BIN, cleanEnv, dedent, project } from '../support/project.ts';

const SMALL = {
  'a.test.ts': `
    it('prints', () => console.log('printed by a test'));
    it('100%, then: more', () => {
      throw new Error('first\\n::error::second');
    });
  `,
};

it('prints a whole report to the character', async () => {
  const { stdout, code } = await project({
    'src/db.ts': `
      export async function connect(url: string): Promise<void> {
        if (!url) throw new Error('no database url');
      }
    `,
    'test/cart.test.ts': `
      const summary = (coupon: string) => (console.log('unknown coupon', coupon), { items: 2, cents: 900 });
      describe('cart', () => {
        it('is empty at first', () => {});
        it('totals a discounted order', () => {
          expect(summary('SAVE10')).toEqual({ items: 2, cents: 810 });
        });
        it.skip('ships abroad', () => {});
      });
    `,
    'test/users.test.ts': `
      import { connect } from '../src/db.ts';
      describe('users', () => {
        beforeAll(async () => {
          await connect('');
        });
        it('signs up', () => {});
        it('signs in', () => {});
      });
    `,
  }).cli(['--workers', '1']);
  const steady = stdout.replace(/^evergreen \S+, node [\d.]+/m, 'VERSIONS').replace(/=+ (.*) in [\d.]+s =+\n$/, '$1\n');
  expect(steady.replace(/^(test\S+ \S+ +)\[...%\]\n/gm, '')).toBe(
    dedent(`
      ============================= test session starts ==============================
      VERSIONS, 1 worker
      collected 2 files


      ==================================== ERRORS ====================================
      ________________________ ERROR in beforeAll of users ___________________________

            beforeAll(async () => {
      >       await connect('');

      test/users.test.ts:4:
      _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _

          export async function connect(url: string): Promise<void> {
      >     if (!url) throw new Error('no database url');
      E     Error: no database url

      src/db.ts:2: Error
      2 tests did not run because of this.
      =================================== FAILURES ===================================
      ______________________ cart > totals a discounted order ________________________

            it('totals a discounted order', () => {
      >       expect(summary('SAVE10')).toEqual({ items: 2, cents: 810 });
      E       expected { items: 2, cents: 900 } to equal { items: 2, cents: 810 }
      E        +  where { items: 2, cents: 900 } = summary('SAVE10')
      E
      E         {
      E           items: 2,
      E       -   cents: 810,
      E       +   cents: 900,
      E         }

      test/cart.test.ts:5: AssertionError
      ----------------------------- Captured stdout call -----------------------------
      unknown coupon SAVE10
      =========================== short test summary info ============================
      ERROR test/users.test.ts::users - Error: no database url (2 tests)
      FAILED test/cart.test.ts::cart::totals a discounted order - expected { items:...
      1 failed, 1 passed, 1 skipped, 2 errors
    `),
  );
  expect(stdout).toMatch(/^test\/cart\.test\.ts \.Fs {53}\[...%\]$/m);
  expect(stdout).toMatch(/^test\/users\.test\.ts EE {53}\[...%\]$/m);
  expect(code).toBe(1);
});

it('shows what a file printed before it failed to load, once', async () => {
  const { stdout } = await project({ 'a.test.ts': "console.log('so', 'far');\nthrow new Error('no further');" }).cli();
  expect(stdout).toMatch(/^a\.test\.ts E +\[100%\]$[^]*_ ERROR loading a\.test\.ts _[^]*stdout setup -+\nso far\n=/m);
});

describe('JSON', () => {
  it('is alone on stdout, with the terminal report, annotations and -s output on stderr', async () => {
    const args = ['-s', '--reporter', 'terminal', '--reporter', 'json'];
    const { stdout, stderr } = await project(SMALL).cli(args, { env: { GITHUB_ACTIONS: 'true' } });
    expect(JSON.parse(stdout).summary).toMatchObject({ passed: 1, failed: 1 });
    expect(stderr).toMatch(/test session starts[^]*printed by a test[^]*FAILURES[^]*^::error /m);
  });

  it('lets -s output through when it is the only reporter', async () => {
    const sample = project(SMALL);
    expect((await sample.cli(['-s', '--reporter', 'json=out/run.json'])).stdout).toBe('printed by a test\n');
    expect(JSON.parse(sample.read('out/run.json')).tests).toHaveLength(2);
  });
});

it('annotates the failing line for GitHub, from the top of the repository', async () => {
  const sample = project({ 'app/package.json': {}, 'app/a.test.ts': SMALL['a.test.ts'] });
  const { stdout } = await sample.cli([], {
    cwd: 'app',
    env: { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: sample.dir },
  });
  const commands = stdout.match(/^\s*::.*/gm);
  expect(commands).toHaveLength(1);
  expect(commands[0]).toMatch(
    /^::error file=app\/a.test.ts,line=3,col=\d+,title=a.test.ts%3A%3A100%25%2C then%3A more::/,
  );
  expect(commands[0]).toContain('Error: first%0AE   ::error::second');
});

describe('writing', () => {
  const PASSING = { 'a.test.ts': "it('passes', () => {});" };

  it('ends with the verdict of the tests when the pipe is closed', async () => {
    const { child, done } = project(PASSING).start();
    child.stdout.destroy();
    expect(await done).toMatchObject({ code: 0, stderr: '' });
  });

  it('fails a passing run whose report cannot be written, and names the path', async () => {
    const { code, stdout, stderr } = await project({ ...PASSING, out: 'a file' }).cli([
      '--reporter',
      'json=out/run.json',
    ]);
    expect(code).not.toBe(0);
    expect(stdout + stderr).toContain('run.json');
  });

  it.skipIf(!fs.existsSync('/dev/full'))('fails a passing run when stdout is full', () => {
    const full = fs.openSync('/dev/full', 'w');
    const options = { cwd: project(PASSING).dir, env: cleanEnv(), stdio: ['ignore', full, 'pipe'], encoding: 'utf8' };
    const { status, stderr } = spawnSync(process.execPath, [BIN], options);
    fs.closeSync(full);
    expect(status).not.toBe(0);
    expect(stderr).toContain('ENOSPC');
  });
});

describe("users' reporters", () => {
  it('may be an object, a factory, a class or named exports', async () => {
    const { stdout } = await project({
      ...SMALL,
      'evergreen.config.json': {
        reporters: ['./object.ts', ['./factory.ts', { word: 'factory' }], './class.ts', './named.cjs'],
      },
      'object.ts': "export default { onEnd: (report: any) => console.log('object', report.summary.failed) };",
      'factory.ts': 'export default async ({ word }: any) => ({ onEnd: () => console.log(word) });',
      'class.ts': `
        export default class {
          #ended = 0;
          onEvent(event: any) { if (event.type === 'test-end') this.#ended++; }
          onEnd() { console.log('class', this.#ended); }
        }
      `,
      'named.cjs': "exports.onEnd = () => console.log('named');",
    }).cli();
    expect(stdout).toBe('object 1\nfactory\nclass 2\nnamed\n');
  });

  it.each([
    [['nyan'], /nyan/],
    [[['json', { pretty: true }]], /pretty/],
    [['json', 'junit'], /json and junit would both write to stdout/],
    [['json=out', 'junit=out'], /two reporters would write out/],
    [['./other.ts'], /other\.ts has neither onEvent/],
    [['./broken.ts'], /broken\.ts could not be loaded: broken\.ts:2/],
    [[['./object.ts', { color: 1 }]], /object\.ts cannot be given "color"/],
  ])('are refused as %j', async (reporters, message) => {
    const { code, stderr } = await project({
      ...SMALL,
      'evergreen.config.json': { reporters },
      'other.ts': 'export default class { onRunComplete() {} }',
      'broken.ts': 'const fine = 1;\nexport default {{',
      'object.ts': 'export default { onEnd() {} };',
    }).cli();
    expect(stderr).toMatch(message);
    expect(code).toBe(4);
  });
});
