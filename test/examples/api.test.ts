import { describe, expect, it } from 'evergreen-test';
import { example } from './example.ts';

describe('the API example', () => {
  it('passes its regression suite against the real server', async () => {
    const { code, report, tests } = await example('api').run();
    expect(report.tests.map(({ suite, status }) => `${suite} ${status}`)).toEqual(Array(14).fill('regression passed'));
    const { steps } = tests['a note from start to end::is updated'];
    expect(steps.map((step) => step.title)).toEqual(['mark it as done', 'read it again']);
    expect(code).toBe(0);
  });

  it('runs only the chosen tests in its smoke suite', async () => {
    const { report } = await example('api').run(['--suite', 'smoke']);
    expect(report.summary.passed).toBe(4);
    expect(report.tests.map((test) => test.titlePath[0])).toEqual([
      'a note from start to end',
      ...Array(3).fill('a missing note'),
    ]);
  });

  it('names the step and skips the rest of the flow when the server is broken', async () => {
    const sample = example('api');
    sample.write({ 'app/server.ts': sample.read('app/server.ts').replace('note, 200', 'note, 500') });
    const { code, tests } = await sample.run(['test/lifecycle.test.ts']);
    expect(Object.values(tests).map((test) => test.status)).toEqual(['passed', 'passed', 'failed', 'skipped']);
    expect(tests['a note from start to end::is updated'].errors[0].step).toEqual(['mark it as done']);
    expect(tests['a note from start to end::is deleted'].reason).toContain('is updated');
    expect(code).toBe(1);
  });
});
