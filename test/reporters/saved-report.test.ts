import { describe, expect, it } from 'evergreen-test';
import { readSavedReport } from '../../src/reporters/saved-report.ts';
import { project } from '../support/project.ts';
import { savedReport, savedTest } from './documents.ts';

const read = (content) => readSavedReport('run.json', project({ 'run.json': content }).dir);
const withTest = (more) => savedReport([savedTest('a.ts::t', 'passed', more)]);
const outside = { path: '../x.ts', statementMap: {}, fnMap: {}, branchMap: {}, s: {}, f: {}, b: {} };

describe('a saved report', () => {
  it.each([
    ['is cut short', '{"version": 1, "tests": [', 'run.json: this is not whole JSON'],
    ['is empty', '', 'this is not whole JSON'],
    ['is something else', { name: 'shop' }, 'this is not an Evergreen report'],
    ['is of a later version', { version: 2 }, 'has version 2, and this Evergreen reads only version 1'],
    ['has no tests', { version: 1, summary: {} }, 'tests is missing'],
    ['has an unknown status', withTest({ status: 'green' }), /tests\[0\]\.status should be .*"passed".*but is "green"/],
    ['has text for a time', withTest({ durationMs: '<b>' }), 'tests[0].durationMs should be number'],
    ['has a negative time', withTest({ durationMs: -1 }), 'tests[0].durationMs must not be negative'],
    ['has a broken cause', withTest({ errors: [{ kind: 'crash', message: '', cause: {} }] }), 'cause.kind is missing'],
    ['has colour codes where it is wrong', withTest({ status: '\u001b[2J' }), 'but is "\\u001b[2J"'],
    [
      'has an attachment that is not base64',
      withTest({ attachments: [{ name: 'a', contentType: 'image/png', encoding: 'base64', body: '"><' }] }),
      'tests[0].attachments[0] has a body that is not base64',
    ],
    ['covers a file outside the project', savedReport([], { coverage: { '../x.ts': outside } }), 'inside the project'],
    ['is nested without end', `{"version":1,"tests":${'['.repeat(2000)}${']'.repeat(2000)}}`, '500 levels'],
  ])('is refused when it %s', (_, content, message) => {
    expect(() => read(content)).toThrow(message);
  });

  it('takes its counts and its verdict from the results, not from its totals', () => {
    const report = read(savedReport([savedTest('a.ts::t', 'failed')], { summary: { passed: 1 }, exitCode: 0 }));
    expect(report).toMatchObject({ summary: { passed: 0, failed: 1 }, exitCode: 1 });
  });

  it('keeps fields that it does not know, and may be saved as UTF-16', () => {
    const bytes = Buffer.from(`\ufeff${JSON.stringify(withTest({ owner: 'équipe' }))}`, 'utf16le');
    expect(read(bytes).tests[0].owner).toBe('équipe');
  });
});

describe('evergreen report', () => {
  it.each([
    [['absent.json'], 'absent.json: there is no such file'],
    [['run.json', '--reporter', 'html=run.json'], 'would write over run.json'],
    [['run.json', 'run.json'], 'use evergreen merge'],
  ])('exits 4 when it is given %j', async (files, message) => {
    const { code, stderr } = await project({ 'run.json': withTest() }).cli(['report', ...files]);
    expect(stderr).toContain(message);
    expect(code).toBe(4);
  });

  it('writes the other reports when one cannot be written, and does not exit 0', async () => {
    const sample = project({ 'run.json': withTest() });
    const { code, stderr } = await sample.cli([
      'report',
      'run.json',
      '--reporter',
      'junit=run.json/x.xml',
      '--reporter',
      'html',
    ]);
    expect(stderr).toContain('cannot write the report');
    expect(code).not.toBe(0);
    expect(sample.exists('evergreen-report.html')).toBe(true);
  });
});
