import { beforeAll, describe, expect, it } from 'evergreen-test';
import { JSDOM } from 'jsdom';
import { parse } from 'test-results-parser';
import { project } from '../support/project.ts';
import { parseHtml, parseXml, textsOf } from './documents.ts';

const MARKUP = '<b>&amp;"]]></script></noscript>{{ 7 * 7 }}';

const FILES = {
  'a.test.ts': `
    const add = (a: number, b: number) => a + b;
    let attempts = 0;
    it('passes', ({ attach }) => attach('note', 'kept'));
    it('asserts', () => { console.log('\\u001b[31mred\\u001b[0m \\0'); expect(add(2, 2)).toBe(5); });
    it('throws', () => { throw new TypeError('no such thing'); });
    it('hangs', () => new Promise(() => {}), 20);
    it('is skipped', { skip: 'not today' }, () => {});
    it.todo('is to do');
    it('fails as expected', { xfail: 'known fault' }, () => expect(1).toBe(2));
    it('passes unexpectedly', { xfail: 'old fault' }, () => {});
    it('is flaky', { retry: 1 }, () => expect(++attempts).toBe(2));
    it(${JSON.stringify(MARKUP)}, () => { throw new Error(${JSON.stringify(MARKUP)}); });
    describe('each', () => {
      beforeEach(() => { throw new Error('no page'); });
      it('needs it', () => {});
    });
    describe('all', () => {
      beforeAll(() => { throw new Error('no database'); });
      it('is blocked', () => {});
    });
    describe('after', () => {
      afterAll(() => { throw new Error('left open'); });
      it('ran', () => {});
    });
  `,
  'crash.test.ts': `it('crashes', () => process.kill(process.pid, 'SIGKILL'));`,
  'unloadable.test.ts': `import './absent.ts';`,
};

// Each row: the name, its status, the word of the terminal's summary, the JUnit element, the HTML badge, and a text
// that every format must have.
const TESTS = [
  ['passes', 'passed', 'PASSED', null, null, ''],
  ['asserts', 'failed', 'FAILED', 'failure', 'Assertion failed', 'where 4 = add(2, 2)'],
  ['throws', 'failed', 'FAILED', 'failure', 'Exception', 'TypeError: no such thing'],
  ['hangs', 'failed', 'FAILED', 'failure', 'Timeout', '20'],
  ['is skipped', 'skipped', 'SKIPPED', 'skipped', null, 'not today'],
  ['is to do', 'todo', 'TODO', 'skipped', null, ''],
  ['fails as expected', 'xfailed', 'XFAIL', 'skipped', null, 'known fault'],
  ['passes unexpectedly', 'xpassed', 'XPASS', 'failure', 'Unexpected pass', 'old fault'],
  ['is flaky', 'passed', 'PASSED', 'flakyFailure', null, 'expected 1 to be 2'],
  [MARKUP, 'failed', 'FAILED', 'failure', 'Exception', `Error: ${MARKUP}`],
  ['each::needs it', 'error', 'ERROR', 'error', 'Broken hook: beforeEach', 'no page'],
  ['all::is blocked', 'error', 'ERROR', 'error', 'Broken hook: beforeAll', 'no database'],
  ['after::ran', 'passed', 'PASSED', null, null, ''],
  ['crashes', 'failed', 'FAILED', 'failure', 'Crash', 'SIGKILL'],
].map(([name, status, word, element, badge, text]) => {
  const id = `${name === 'crashes' ? 'crash' : 'a'}.test.ts::${name}`;
  return { id, name: name.replace('::', ' > '), status, word, element, badge, text };
});

const RUN_ERRORS = [
  { id: 'a.test.ts::after', name: 'after > (error in afterAll)', badge: 'Broken hook: afterAll', text: 'left open' },
  { id: 'unloadable.test.ts', name: '(error in loading)', badge: 'Error in loading', text: './absent.ts' },
];

const FORMATS = { terminal: 'txt', json: 'json', junit: 'xml', html: 'html' };
const reportersTo = (name) =>
  Object.entries(FORMATS).flatMap(([use, type]) => ['--reporter', `${use}=${name}.${type}`]);

const sample = project(FILES);
const codes = {};

beforeAll(async () => {
  codes.live = (await sample.cli(['run', '-v', '--workers', '1', ...reportersTo('live')])).code;
  codes.replayed = (await sample.cli(['report', 'live.json', '-v', ...reportersTo('replayed')])).code;
});

describe.each(['live', 'replayed'])('a %s run', (run) => {
  let terminal, json, xml, html;

  beforeAll(() => {
    terminal = sample.read(`${run}.txt`);
    json = JSON.parse(sample.read(`${run}.json`));
    xml = parseXml(sample.read(`${run}.xml`));
    html = sample.read(`${run}.html`);
  });

  const testcase = (name) => [...xml.querySelectorAll('testcase')].find((one) => one.getAttribute('name') === name);

  /** The row of one test in the page, found as a reader would find it. */
  function rowOf(id) {
    page ??= new JSDOM(html, { runScripts: 'dangerously' }).window;
    const search = page.document.querySelector('#search');
    search.value = id;
    search.dispatchEvent(new page.Event('input'));
    const rows = [...page.document.querySelectorAll('#tree .test')];
    for (const row of rows) row.dispatchEvent(new page.Event('toggle'));
    return rows.find((row) => row.querySelector('.id').textContent === id);
  }
  let page;

  it.each(TESTS)('gives $name as $status in every format', ({ id, name, status, word, element, badge, text }) => {
    const saved = json.tests.find((test) => test.id === id);
    expect(saved.status).toBe(status);
    expect(terminal).toContain(`${id} ${word}`);
    expect(testcase(name).querySelector(':not(system-out, system-err)')?.tagName ?? null).toBe(element);
    expect(rowOf(id).querySelector('.dot').className).toBe(`dot ${status}`);
    expect(textsOf(page.document, '#cards .badge').includes(badge)).toBe(badge !== null);

    const explained = [...saved.errors, ...(saved.retries?.flat() ?? [])];
    const inJson = [
      saved.reason,
      ...explained.flatMap((one) => [one.message, ...one.explanation.map((line) => line.text)]),
    ];
    const inXml = testcase(name).textContent + testcase(name).firstElementChild?.getAttribute('message');
    for (const shown of [inJson.join('\n'), terminal, inXml, rowOf(id).textContent]) expect(shown).toContain(text);
  });

  it.each(RUN_ERRORS)('gives the error of $id in every format', ({ id, name, badge, text }) => {
    expect(json.errors.find((error) => error.id === id).message).toContain(text);
    expect(terminal).toContain(`ERROR ${id} - `);
    expect(testcase(name).querySelector('error').textContent).toContain(text);
    const card = [...parseHtml(html).querySelectorAll('.card')].find((one) => textsOf(one, '.id')[0] === id);
    expect(textsOf(card, '.badge')).toEqual([badge]);
    expect(card.textContent).toContain(text);
  });

  it('counts alike in every format, and exits 1', () => {
    expect(codes[run]).toBe(1);
    expect(terminal).toContain('5 failed, 3 passed, 1 flaky, 1 skipped, 1 todo, 1 xfailed, 1 xpassed, 4 errors');
    expect(json.summary).toMatchObject({ failed: 5, passed: 3, skipped: 1, todo: 1, xfailed: 1, xpassed: 1, error: 2 });
    const counted = parse({ type: 'junit', files: [sample.at(`${run}.xml`)] });
    expect(counted).toMatchObject({ status: 'FAIL', failed: 6, passed: 3, skipped: 3, errors: 4 });
    expect(counted.suites.flatMap((suite) => suite.cases)).toHaveLength(16);
    const filters = [...parseHtml(html).querySelectorAll('[data-filter]')];
    const counts = Object.fromEntries(filters.map((one) => [one.dataset.filter, Number(textsOf(one, 'b')[0])]));
    expect(counts).toEqual({ failed: 5, passed: 3, flaky: 1, skipped: 1, todo: 1, xfailed: 1, xpassed: 1, error: 4 });
  });

  it("shows the terminal's own listing in the XML, and in the page with scripts off", () => {
    const listing = testcase('asserts').querySelector('failure').textContent;
    expect(listing).toMatch(/^>.*expect\(add\(2, 2\)\)/m);
    expect(terminal).toContain(listing);
    expect(textsOf(parseHtml(html), '.listing')).toContain(`${listing}\n`);
  });
});

it('makes the same documents from a saved report as from the live run', () => {
  expect(sample.read('replayed.xml')).toBe(sample.read('live.xml'));
  expect(sample.read('replayed.html')).toBe(sample.read('live.html'));
  expect(JSON.parse(sample.read('replayed.json'))).toEqual(JSON.parse(sample.read('live.json')));
});
