import fs from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'evergreen-test';
import { project } from '../support/project.ts';
import { startWatch, testFile, watching } from './watching.ts';

const FS = `import fs from 'node:fs';`;
const ok = (value) => `expect(String(${value})).toBe('ok')`;

describe.flow('files that tests read', () => {
  let watch;
  const outside = project({ 'far.txt': 'ok' });
  beforeAll(async () => {
    const sample = project({
      '.gitignore': 'built\n',
      ...Object.fromEntries(
        ['sync', 'callback', 'promise', 'stream', 'stat', 'target'].map((name) => [`data/${name}.txt`, 'ok']),
      ),
      'built/ignored.txt': 'ok',
      'cases/deep/one.txt': '',
      'sync.test.ts': testFile(`import { readFileSync } from 'fs';`, ok(`readFileSync('data/sync.txt')`)),
      'callback.test.ts': testFile(
        FS,
        ok(`await new Promise((done) => fs.readFile('data/callback.txt', (_, text) => done(text)))`),
      ),
      'promise.test.ts': testFile(
        `import { readFile } from 'node:fs/promises';`,
        ok(`await readFile(new URL('data/promise.txt', import.meta.url))`),
      ),
      'stream.test.ts': testFile(FS, ok(`await fs.createReadStream('data/stream.txt').toArray()`)),
      'stat.test.ts': testFile(FS, `expect(fs.statSync('data/stat.txt').size).toBe(2)`),
      'missing.test.ts': testFile(FS, `expect(fs.existsSync('built/not/yet.txt')).toBe(false)`),
      'list.test.ts': testFile(FS, `expect(fs.readdirSync('cases', { recursive: true })).toHaveLength(2)`),
      'ignored.test.ts': testFile(FS, ok(`fs.readFileSync('built/ignored.txt')`)),
      'link.test.ts': testFile(FS, ok(`fs.readFileSync('link.txt')`)),
      'far.test.ts': testFile(FS, ok(`fs.readFileSync(${JSON.stringify(outside.at('far.txt'))})`)),
      'json.test.ts': testFile(`import data from './data/values.json';`, ok('data.value')),
      'glob.test.ts': testFile('', `expect(Object.keys(import.meta.glob('./pages/*.ts'))).toHaveLength(1)`),
      'pages/one.ts': '',
      'data/values.json': { value: 'ok' },
      'snap.test.ts': testFile('', `expect('ok').toMatchSnapshot()`),
    });
    fs.symlinkSync(sample.at('data/target.txt'), sample.at('link.txt'));
    watch = startWatch(sample);
    expect((await watch.rest()).status).toMatch(/^PASS 13 passed/);
  });
  afterAll(() => watch.stop());

  it.each([
    ['sync', 'data/sync.txt'],
    ['callback', 'data/callback.txt'],
    ['promise', 'data/promise.txt'],
    ['stream', 'data/stream.txt'],
    ['stat', 'data/stat.txt'],
    ['missing', 'built/not/yet.txt'],
    ['list', 'cases/deep/two.txt'],
    ['ignored', 'built/ignored.txt'],
    ['link', 'data/target.txt'],
    ['glob', 'pages/two.ts'],
    ['json', 'data/values.json'],
  ])('reruns the %s test when %s is saved', async (name, file) => {
    const { ran, text } = await watch.save({ [file]: { value: 'changed' } });
    expect(ran).toEqual([name]);
    expect(text).toContain(`FAILED ${name}.test.ts`);
  });

  it('follows a file outside the project', async () => {
    outside.write({ 'far.txt': 'changed' });
    expect((await watch.rest()).ran).toEqual(['far']);
  });

  it('reruns a file whose snapshot was edited', async () => {
    const { ran, text } = await watch.edit('__snapshots__/snap.test.ts.snap', '"ok"', '"edited"');
    expect(ran).toEqual(['snap']);
    expect(text).toContain('FAILED snap.test.ts');
  });
});

describe('what tests write', () => {
  const MARKER = { 'marker.test.ts': testFile('', 'expect(1).toBe(1)') };

  it('causes no rerun, though they read it too', async (context) => {
    const pingPong = (mine, other) =>
      testFile(
        FS,
        `fs.mkdirSync('out', { recursive: true }); fs.readdirSync('out'); fs.existsSync('${other}') && fs.readFileSync('${other}');
        fs.writeFileSync('${mine}', String(Math.random())); fs.writeFileSync('out/' + Math.random(), ''); fs.mkdtempSync('tmp-')`,
      );
    const generated = testFile(FS, `fs.writeFileSync('made.js', 'exports.n = ' + Math.random()); require('./made.js')`);
    const files = {
      ...MARKER,
      'a.test.ts': pingPong('a.txt', 'b.txt'),
      'b.test.ts': pingPong('b.txt', 'a.txt'),
      'c.test.ts': generated,
    };
    const watch = await watching(context, files, ['--reporter', 'terminal', '--reporter', 'json=out/report.json']);
    expect(watch.first.ran).toEqual(['a', 'b', 'c', 'marker']);
    expect((await watch.edit('marker.test.ts', 'toBe', 'toEqual', 'marker.test.ts')).ran).toEqual(['marker']);
    // The two run side by side, so to b the file has either changed or is new.
    expect((await watch.save({ 'a.txt': 'by hand' }, 'a.txt ')).ran).toEqual(['b']);
  });

  it('causes no rerun when it is code that they load and then remove or replace', async (context) => {
    const loads = (path, after) =>
      `const path = ${path}; fs.writeFileSync(path, 'exports.n = 1'); require(path); ${after}`;
    const watch = await watching(context, {
      'a.test.ts': testFile(
        FS,
        loads(`fs.mkdtempSync(process.env.SCRATCH_DIR + '/made-') + '/a.js'`, 'fs.rmSync(path)'),
      ),
      'b.test.ts': testFile(FS, loads(`__dirname + '/made' + Math.random() + '.js'`, 'fs.rmSync(path)')),
      'c.test.ts': testFile(
        FS,
        loads(`__dirname + '/made.js'`, `fs.writeFileSync(path, 'exports.n = ' + Math.random())`),
      ),
      ...MARKER,
    });
    expect(watch.first).toMatchObject({ ran: ['a', 'b', 'c', 'marker'], status: expect.stringMatching(/^PASS/) });
    const other = testFile('', 'expect(1).toBe(1)');
    expect((await watch.save({ 'other.test.ts': other }, 'other.test.ts')).ran).toEqual(['other']);
  });

  it('causes no loop when a child process writes it, and any save reruns that file', async (context) => {
    const watch = await watching(context, {
      'tool.js': `require('fs').writeFileSync('out-' + Math.random() + '.txt', ''); console.log('ok');`,
      'child.test.ts': testFile(
        `import { execFileSync } from 'node:child_process';`,
        ok(`execFileSync(process.execPath, ['tool.js']).toString().trim()`),
      ),
      'idle.ts': '',
      ...MARKER,
    });
    const { status } = await watch.edit('tool.js', `'ok'`, `'changed'`, 'FAILED');
    expect(status).toMatch(/^FAIL 1 failed, 1 passed/);
    await watch.stop();
    expect(fs.readdirSync(watch.dir).filter((name) => name.startsWith('out-')).length).toBeLessThanOrEqual(4);
  });
});
