import fs from 'node:fs';
import { describe, expect, it } from 'evergreen-test';
import fc from 'fast-check';
import { dedent, project } from '../support/project.ts';

const SNAP = '__snapshots__/a.test.js.snap';
const CI = { env: { CI: 'true' } };
const VITEST = '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html';

const snap = (header, entries) =>
  `${[header, ...Object.entries(entries).map(([key, text]) => `exports[\`${key}\`] = \`${text}\`;`)].join('\n\n')}\n`;
const crlf = (text) => text.replaceAll('\n', '\r\n');
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

describe('file snapshots', () => {
  it('are written once, never under CI, and changed only by -u', async () => {
    const source = (n) => `
      describe('cart', () => it('totals', async () => {
        expect.soft({ cents: ${n}, id: Math.random() }).toMatchSnapshot({ id: expect.any(Number) });
        expect.soft('x').toMatchSnapshot('hint');
        await expect.soft('page ${n}').toMatchFileSnapshot('out/page.html');
      }));
    `;
    const app = project({ 'a.test.js': source(1) });
    const missing = await app.run([], CI);
    expect(missing.tests['cart::totals'].errors).toHaveLength(3);
    expect([app.exists(SNAP), app.exists('out')]).toEqual([false, false]);

    expect((await app.run()).report.files[0].snapshots.written).toBe(3);
    const written = snap('// Evergreen Snapshot v1', {
      'cart > totals > hint 1': '"x"',
      'cart > totals 1': '\n{\n  "cents": 1,\n  "id": Any<Number>,\n}\n',
    });
    expect(app.read(SNAP)).toBe(written);

    app.write({ 'a.test.js': source(2) });
    const changed = await app.run();
    expect(changed.report.files[0].snapshots).toMatchObject({ matched: 1, failed: 2 });
    expect(changed.stdout).toMatch(/\+ +"cents": 2/);
    expect(app.read(SNAP)).toBe(written);

    expect((await app.run(['-u'], CI)).code).toBe(0);
    expect([app.read(SNAP), app.read('out/page.html')]).toEqual([written.replace('": 1', '": 2'), 'page 2']);
  });

  it('reports the obsolete, and -u removes those but not the ones of skipped, failed or deselected tests', async () => {
    const kept = { 'failed 1': '1', 'other 1': '1', 'skipped > hint 1': '1', 'skipped 1': '1' };
    const app = project({
      'a.test.js': `
        it.skip('skipped', () => {});
        it('failed', () => { throw new Error(); });
        it('other', () => {});
        it('lost one', () => {});
      `,
      'b.test.js': "it('has none', () => {});",
      'c.test.js': "throw new Error('does not load');",
      [SNAP]: snap(VITEST, { ...kept, 'lost one 1': '1', 'skipped no more 1': '1' }),
      '__snapshots__/b.test.js.snap': snap(VITEST, { 'gone 1': '1' }),
      '__snapshots__/c.test.js.snap': snap(VITEST, { 'kept 1': '1' }),
    });
    const { report } = await app.run(['-k', 'not other']);
    expect(report.files[0].snapshots.obsolete).toEqual(['lost one 1', 'skipped no more 1']);
    await app.run(['-u', '-k', 'not other']);
    expect(app.read(SNAP)).toBe(snap(VITEST, kept));
    expect(fs.readdirSync(app.at('__snapshots__'))).toEqual(['a.test.js.snap', 'c.test.js.snap']);
  });

  it('stay with their test through retries, concurrency, repeated titles and expected failures', async () => {
    const app = project({
      'a.test.js': `
        let tries = 0;
        it('retried', { retry: 2 }, () => {
          expect(++tries).toMatchSnapshot();
          expect(tries).toBe(3);
        });
        it.concurrent.each([20, 1])('same', async (ms) => {
          await new Promise((resolve) => setTimeout(resolve, ms));
          expect(ms).toMatchSnapshot();
        });
        it.fails('known fault', () => expect('wrong').toMatchSnapshot());
      `,
    });
    expect((await app.run(['-u'])).code).toBe(0);
    expect(app.read(SNAP)).toBe(
      snap('// Evergreen Snapshot v1', { 'retried 1': '3', 'same 1': '20', 'same#2 1': '1' }),
    );
    expect((await app.run(['a.test.js::same#2'], CI)).statuses).toEqual({ 'same#2': 'passed' });
  });

  it("keep another runner's keys, the encoding and the line ends, and every byte where nothing changed", async () => {
    const jest = '// Jest Snapshot v1, https://goo.gl/fbAQLP';
    const source = (value) => `describe('a', () => it('b', () => expect([${value}]).toMatchSnapshot('é')));`;
    const untidy = `${VITEST}\nexports['a > b > é 1'] = '\\n[\\n  1,\\n]\\n' // reformatted`;
    const app = project({
      'a.test.js': source(2),
      'b.test.js': source(1),
      [SNAP]: utf16(crlf(snap(jest, { 'a b: é 1': '\n[\n  1,\n]\n' }))),
      '__snapshots__/b.test.js.snap': untidy,
    });
    expect((await app.run(['-u'])).code).toBe(0);
    expect(fs.readFileSync(app.at(SNAP))).toEqual(utf16(crlf(snap(jest, { 'a b: é 1': '\n[\n  2,\n]\n' }))));
    expect(app.read('__snapshots__/b.test.js.snap')).toBe(untidy);
  });

  it('are not overwritten when their file cannot be read', async () => {
    const broken = `${VITEST}\n<<<<<<< HEAD\n`;
    const app = project({ 'a.test.js': "it('a', () => expect(1).toMatchSnapshot());", [SNAP]: broken });
    const { tests } = await app.run();
    expect(tests.a.errors[0]).toMatchObject({ message: /cannot be read/, location: { file: SNAP, line: 2 } });
    expect(app.read(SNAP)).toBe(broken);
  });

  it("are written in Jest's form in a Jest project, with the config's serializers", async () => {
    const app = project({
      'package.json': { jest: { snapshotSerializers: ['<rootDir>/money.js'] } },
      'money.js': "module.exports = { test: (value) => value?.cents, print: (value) => value.cents + 'c' };",
      'a.test.js': `
        describe('a', () => it('b\\nc', () => {
          expect(() => { throw new Error('x', { cause: 'y' }); }).toThrowErrorMatchingSnapshot();
          expect({ cents: 5 }).toMatchSnapshot();
        }));
      `,
    });
    await app.run();
    const header = '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing';
    expect(app.read(SNAP)).toBe(snap(header, { 'a b\\\\nc 1': '\n"x\nCause: y"\n', 'a b\\\\nc 2': '5c' }));
  });
});

it('finds again every snapshot that it wrote, whatever the title and the value', async () => {
  const piece = fc.constantFrom(
    '`',
    '\\',
    '${',
    '}',
    '\r',
    '\n',
    '\r\n',
    ' ',
    '\t',
    '\u2028',
    '\ud800',
    '😀',
    '$&',
    '\0',
    'a',
  );
  const texts = fc.sample(
    fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join('')),
    { seed: 3, numRuns: 60 },
  );
  const tests = texts
    .map((text) => JSON.stringify(text))
    .map(
      (text) =>
        `it('t' + ${text}, () => {\n  expect(${text}).toMatchSnapshot();\n  expect([${text}]).toMatchInlineSnapshot();\n});`,
    );
  const app = project({ 'a.test.js': tests.join('\n') });
  await app.run();
  const { report } = await app.run([], CI);
  expect(report.files[0].snapshots).toMatchObject({ matched: 120, failed: 0, obsolete: [] });
});

it('prints a promise without the marks that Node leaves on it', () => {
  expect(Promise.resolve()).toMatchInlineSnapshot(`Promise {}`);
  expect({ done: Promise.resolve() }).toEqual({ done: Promise.resolve() });
});

describe('inline snapshots', () => {
  const BEFORE = dedent(`
    enum Kind { Tea }
    it('é', async () => {
      expect({ kind: Kind.Tea }).toMatchInlineSnapshot(/* old */ '1'); expect('b').toMatchInlineSnapshot();
      await expect(Promise.reject(new Error('no')))
        .rejects.toThrowErrorMatchingInlineSnapshot();
      expect({ id: 1 }).toMatchInlineSnapshot({ id: expect.any(Number) });
      expect(1).toMatchInlineSnapshot("1");
    });
  `);
  const AFTER = dedent(`
    enum Kind { Tea }
    it('é', async () => {
      expect({ kind: Kind.Tea }).toMatchInlineSnapshot(/* old */ \`
        {
          "kind": 0,
        }
      \`); expect('b').toMatchInlineSnapshot(\`"b"\`);
      await expect(Promise.reject(new Error('no')))
        .rejects.toThrowErrorMatchingInlineSnapshot(\`[Error: no]\`);
      expect({ id: 1 }).toMatchInlineSnapshot({ id: expect.any(Number) }, \`
        {
          "id": Any<Number>,
        }
      \`);
      expect(1).toMatchInlineSnapshot("1");
    });
  `);
  const FORMS = {
    'plain.test.ts': (text) => Buffer.from(text),
    'windows.test.ts': (text) => Buffer.from(`\ufeff${crlf(text)}`),
    'wide.test.ts': utf16,
  };

  it('are written into the source as it was saved', async () => {
    const app = project(Object.fromEntries(Object.entries(FORMS).map(([name, save]) => [name, save(BEFORE)])));
    expect((await app.run(['-u'])).code).toBe(0);
    for (const [name, save] of Object.entries(FORMS)) {
      expect(fs.readFileSync(app.at(name)).toString('latin1')).toBe(save(AFTER).toString('latin1'));
    }
    expect((await app.run([], CI)).code).toBe(0);
  });

  it('fail when one place is given two values, even with -u', async () => {
    const source = "it.each([1, 2])('row %i', (n) => expect(n).toMatchInlineSnapshot(`1`));";
    const app = project({ 'a.test.js': source });
    expect((await app.run(['-u'])).statuses).toEqual({ 'row 1': 'passed', 'row 2': 'failed' });
    expect(app.read('a.test.js')).toBe(source);
  });

  it('are written while the test has replaced JSON, fs and the clock', async () => {
    const app = project({
      'a.test.js': `
        import fs from 'node:fs';
        import { mock } from 'evergreen-test';
        it('replaces them', () => {
          mock.useFakeTimers().spyOn(JSON, 'parse').mockReturnValue(null);
          mock.spyOn(fs, 'readFileSync').mockReturnValue('');
          mock.spyOn(Date.prototype, 'toISOString').mockReturnValue('replaced');
          expect(new Date(0)).toMatchInlineSnapshot();
        });
      `,
    });
    await app.run();
    expect(app.read('a.test.js')).toContain('toMatchInlineSnapshot(`1970-01-01T00:00:00.000Z`)');
  });

  it('are written into a module that several test files share', async () => {
    const app = project({
      'shared.js':
        'export const list = () => expect([1]).toMatchInlineSnapshot();\nexport const one = () => expect(1).toMatchInlineSnapshot();',
      'a.test.js': "import { list } from './shared.js'; it('a', list);",
      'b.test.js': "import { one } from './shared.js'; it('b', one);",
    });
    expect((await app.run(['--workers', '1'])).code).toBe(0);
    expect(app.read('shared.js')).toMatch(/\[\n {4}1,\n {2}\]\n`\);\n.*Snapshot\(`1`\);$/);
  });
});
