import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { describe, expect, it } from 'evergreen-test';
import { project } from '../support/project.ts';
import { testFile } from './watching.ts';

const math = (add = 'a + b') => `export const add = (a, b) => ${add};\nexport const negate = (a) => -a;\n`;
const FILES = {
  '.gitignore': '.evergreen\n',
  'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./src/*'] } } },
  'src/math.ts': math(),
  'data.txt': 'ok',
  'add.test.ts': testFile(`import { add } from '@/math';`, 'expect(add(1, 2)).toBe(3)'),
  'negate.test.ts': testFile(`import { negate } from './src/math';`, 'expect(negate(1)).toBe(-1)'),
  'data.test.ts': testFile(`import fs from 'node:fs';`, `expect(fs.readFileSync('data.txt', 'utf8')).toBe('ok')`),
};
const ALL = ['add', 'data', 'negate'];

function selecting(sample, flag) {
  return async (changes = {}, ...args) => {
    sample.write(changes);
    const { report, code, stdout, stderr } = await sample.run(['--workers', '1', flag, ...args]);
    return { code, text: stdout + stderr, ran: report?.files.map(({ file }) => file.replace('.test.ts', '')) };
  };
}

describe.flow('run --affected', () => {
  const sample = project(FILES);
  const affected = selecting(sample, '--affected');

  it('does not take a run of some tests for a pass of the file', async () => {
    await affected({}, '-k', 'nothing');
    expect(await affected()).toMatchObject({ code: 0, ran: ALL });
  });

  it('runs nothing, and passes, when nothing but a comment changed', async () => {
    expect(await affected({ 'src/math.ts': `// Sums.\n${math()}` })).toMatchObject({ code: 0, ran: [] });
  });

  it('runs the files that executed a changed function until they pass', async () => {
    const { text, ...result } = await affected({ 'src/math.ts': math('a - b') });
    expect(result).toEqual({ code: 1, ran: ['add'] });
    expect(text).toContain('src/math.ts: add() changed, 1 of 3 files');
    expect(await affected()).toMatchObject({ code: 1, ran: ['add'] });
    expect(await affected({ 'src/math.ts': math('b + a') })).toMatchObject({ code: 0, ran: ['add'] });
  });

  it('sees an edit that keeps size and time', async () => {
    const { atime, mtime } = fs.statSync(sample.at('data.txt'));
    sample.write({ 'data.txt': 'no' });
    fs.utimesSync(sample.at('data.txt'), atime, mtime);
    expect(await affected()).toMatchObject({ code: 1, ran: ['data'] });
  });

  it('runs all after a change to the settings or to tsconfig', async () => {
    expect((await affected({ 'data.txt': 'ok' }, '--timeout', '9000')).ran).toEqual(ALL);
    const tsconfig = { compilerOptions: { ...FILES['tsconfig.json'].compilerOptions, target: 'es2020' } };
    expect((await affected({ 'tsconfig.json': tsconfig }, '--timeout', '9000')).ran).toEqual(ALL);
  });

  it('runs all when its records are damaged', async () => {
    const records = sample.at('.evergreen/affected');
    const bytes = fs.readFileSync(records);
    bytes[bytes.length >> 1] ^= 1;
    fs.writeFileSync(records, bytes);
    expect(await affected({}, '--timeout', '9000')).toMatchObject({ code: 0, ran: ALL });
  });
});

describe('run --affected', () => {
  it('sees a file that shadows an import, and any change for a file that starts a process', async () => {
    const affected = selecting(
      project({
        'value.js': 'export default 1;',
        'tool.js': 'console.log(1);',
        'value.test.ts': testFile(`import value from './value';`, 'expect(value).toBe(1)'),
        'child.test.ts': testFile(
          `import { execSync } from 'child_process';`,
          `expect(Number(execSync('node tool.js'))).toBe(1)`,
        ),
      }),
      '--affected',
    );
    await affected();
    expect((await affected()).ran).toEqual([]);
    expect(await affected({ 'tool.js': 'console.log(2);' })).toMatchObject({ code: 1, ran: ['child'] });
    expect((await affected({ 'value.ts': 'export default 2;' })).ran).toEqual(['child', 'value']);
  });
});

describe.flow('run --changed', () => {
  const sample = project(FILES);
  const changed = selecting(sample, '--changed');
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], {
      cwd: sample.dir,
      stdio: 'pipe',
    });
  const commit = () => (git('add', '.'), git('commit', '-m', 'work'));

  it('needs a git repository and a ref that exists', async () => {
    expect(await changed()).toMatchObject({ code: 4, text: expect.stringContaining('git repository') });
    git('init', '-b', 'main');
    commit();
    expect(await changed({}, 'nowhere')).toMatchObject({ code: 4, text: expect.stringContaining('nowhere') });
  });

  it('passes with nothing to run in a clean tree', async () => {
    expect(await changed()).toMatchObject({ code: 0, ran: [] });
  });

  it('runs the importers of a changed module, through aliases, and untracked tests', async () => {
    git('checkout', '-b', 'work');
    const { ran } = await changed({ 'src/math.ts': math('b + a'), 'né w.test.ts': testFile('', 'expect(1).toBe(1)') });
    expect(ran).toEqual(['add', 'negate', 'né w']);
  });

  it('counts the commits since a ref', async () => {
    commit();
    expect((await changed({}, 'main')).ran).toEqual(['add', 'negate', 'né w']);
  });

  it('runs the files that use fs when a data file changed, and all when tsconfig did', async () => {
    expect((await changed({ 'data.txt': 'no' })).ran).toEqual(['data']);
    expect((await changed({ 'tsconfig.json': `${sample.read('tsconfig.json')}\n` })).ran).toHaveLength(4);
  });

  it('runs the importers of a deleted module', async () => {
    commit();
    fs.rmSync(sample.at('src/math.ts'));
    expect(await changed()).toMatchObject({ code: 1, ran: expect.arrayContaining(['add', 'negate']) });
  });
});
