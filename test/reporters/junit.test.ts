import { describe, expect, it } from 'evergreen-test';
import fc from 'fast-check';
import { parse } from 'test-results-parser';
import { escapeAttribute, escapeText } from '../../src/reporters/markup.ts';
import { project } from '../support/project.ts';
import { parseXml, savedReport, savedTest, textsOf } from './documents.ts';

async function convert(report, env = {}) {
  const sample = project({ 'run.json': report });
  await sample.cli(['report', 'run.json', '--reporter', 'junit=out/junit.xml'], { env });
  const parsed = parse({ type: 'junit', files: [sample.at('out/junit.xml')] });
  return { sample, parsed, xml: parseXml(sample.read('out/junit.xml')) };
}

describe('JUnit XML', () => {
  it('holds times, output, steps and suites, and tells repeated titles apart', async () => {
    const captured = [
      { phase: 'call', stream: 'stdout', text: '\u001b[31mred\u001b[0m\0\ud800\n' },
      { phase: 'call', stream: 'stderr', text: 'careful' },
    ];
    const steps = [{ title: 'pay', status: 'passed', durationMs: 20 }];
    const { xml } = await convert(
      savedReport([
        savedTest('a.ts::cart::adds', 'passed', { suite: 'api', durationMs: 1500, captured, steps }),
        savedTest('a.ts::cart::adds', 'passed', { suite: 'api', id: 'a.ts::cart::adds#2' }),
      ]),
    );
    const cases = [...xml.querySelectorAll('testcase')];
    expect(cases.map((one) => ['classname', 'name', 'time'].map((name) => one.getAttribute(name)))).toEqual([
      ['[api] a.ts', 'cart > adds', '1.500'],
      ['[api] a.ts', 'cart > adds#2', '0.001'],
    ]);
    expect(textsOf(xml, 'system-out')).toEqual(['red\\u0000\\ud800\nstep passed: pay (0.020s)\n']);
    expect(textsOf(xml, 'system-err')).toEqual(['careful']);
  });

  it('saves attachments beside the XML, whatever their names, and takes none from printed text', async () => {
    const attachments = [
      { name: '../../shot]]', contentType: 'image/png', encoding: 'base64', body: btoa('picture') },
      { name: 'log.txt', contentType: 'text/plain', encoding: 'utf8', body: 'thé' },
    ];
    const output = '[[ATTACH\u001b[0mMENT|package.json]]';
    const { sample, parsed } = await convert(savedReport([savedTest('a.ts::t', 'passed', { attachments, output })]));
    const paths = parsed.suites[0].cases[0].attachments.map((attachment) => attachment.path);
    expect(paths.map((path) => path.replace(/[\da-f]{12}-/, ''))).toEqual([
      'out/evergreen-attachments/shot.png',
      'out/evergreen-attachments/log.txt',
    ]);
    expect(paths.map(sample.read)).toEqual(['picture', 'thé']);
  });

  const green = [savedTest('a.ts::t', 'passed')];
  const teardown = { kind: 'exception', message: 'still open', during: 'global teardown' };

  it.each([
    ['was interrupted', savedReport(green, { stop: { cause: 'interrupted', message: 'SIGINT' } }), 'SIGINT'],
    ['had no tests', savedReport([], { exitCode: 5 }), 'no tests ran'],
    ['failed in its teardown', savedReport(green, { errors: [teardown] }), 'still open'],
    ['failed for no reason that it names', savedReport(green, { exitCode: 3 }), 'exit code 3'],
  ])('is red for a run that %s', async (_, report, text) => {
    const { xml, parsed } = await convert(report);
    expect(parsed.errors).toBe(1);
    expect(xml.querySelector('testcase > error').getAttribute('message')).toContain(text);
  });

  it('goes to stdout alone when it has no path', async () => {
    const { stdout, code } = await project({ 'run.json': savedReport(green) }).cli([
      'report',
      'run.json',
      '--reporter',
      'junit',
    ]);
    expect(code).toBe(0);
    expect(parseXml(stdout).documentElement.getAttribute('tests')).toBe('1');
  });

  it('stays well formed for any text, and gives back all that XML can hold', () => {
    const tricky = fc.constantFrom(']]>', '<', '&', '"', "'", '\r', '\n', '\t', '😀', 'é');
    const forbidden = fc.constantFrom('\0', '\u001b', '\ud800', '\udc00', '\uffff', '\u000b');
    const samples = (unit) => fc.sample(fc.string({ unit }), { seed: 8, numRuns: 200 });
    const read = (texts) => {
      const elements = texts.map((text) => `<t a="${escapeAttribute(text)}">${escapeText(text)}</t>`);
      const found = [...parseXml(`<all>${elements.join('')}</all>`).querySelectorAll('t')];
      return found.map((one) => [one.getAttribute('a'), one.textContent]);
    };
    expect(read(samples(tricky))).toEqual(samples(tricky).map((text) => [text, text]));
    expect(read(samples(fc.oneof(tricky, forbidden)))).toHaveLength(200);
  });
});
