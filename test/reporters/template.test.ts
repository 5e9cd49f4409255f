import { describe, expect, it } from 'evergreen-test';
import { project } from '../support/project.ts';
import { parseXml, savedReport, savedTest, textsOf } from './documents.ts';

const errors = [{ kind: 'exception', message: '\u001b[31m<boom>\u001b[0m\0' }];
const report = savedReport([
  savedTest('a.ts::<b>{{ 7 * 7 }}', 'failed', { errors }),
  savedTest('a.ts::fine', 'passed'),
]);

function withOptions(use, options, files = {}) {
  const config = { reporters: [{ use, path: 'out.txt', options }] };
  return project({ 'run.json': report, 'evergreen.config.json': config, ...files });
}

describe('the option template', () => {
  it.each(['html', 'junit'])('replaces the %s, escapes by default and can include other templates', async (use) => {
    const sample = withOptions(
      use,
      { template: 'views/run.njk', title: 'Tea & cake' },
      {
        'views/run.njk': `<run title="{{ title }}" passed="{{ summary.passed }}">
          {% for test in failures %}{% include "test.njk" %}{% endfor %}</run>`,
        'views/test.njk': '<id>{{ test.id }}</id><why>{{ test.errors[0] | failure }}</why>',
      },
    );
    await sample.cli(['report', 'run.json']);
    const xml = parseXml(sample.read('out.txt'));
    expect(['title', 'passed'].map((name) => xml.documentElement.getAttribute(name))).toEqual(['Tea & cake', '1']);
    expect(textsOf(xml, 'id, why')).toEqual(['a.ts::<b>{{ 7 * 7 }}', 'E   <boom>\\u0000']);
  });

  it.each([
    ['a template that is not there', { template: 'absent.njk' }, /the template absent\.njk does not exist/],
    ['a template that does not parse', { template: 'broken.njk' }, /broken\.njk.*Line 2/],
    ['an option that is not known', { titel: 'x' }, /no option "titel"; it takes title/],
    ['an option of the wrong type', { title: 7 }, /"title" of the html reporter must be a string/],
  ])('refuses %s before any test runs', async (_, options, message) => {
    const test = `require('fs').writeFileSync('ran', '');`;
    const sample = withOptions('html', options, { 'broken.njk': 'fine\n{% for %}', 'a.test.js': test });
    const { code, stderr } = await sample.cli(['run']);
    expect(stderr).toMatch(message);
    expect([code, sample.exists('ran')]).toEqual([4, false]);
  });

  it('fails a green run when the template fails, and writes nothing', async () => {
    const files = { 'run.json': savedReport([savedTest('a.ts::t', 'passed')]), 't.njk': '{{ title | absent }}' };
    const sample = withOptions('html', { template: 't.njk' }, files);
    const { code, stderr } = await sample.cli(['report', 'run.json']);
    expect(stderr).toMatch(/t\.njk.*filter not found: absent/);
    expect(code).not.toBe(0);
    expect(sample.exists('out.txt')).toBe(false);
  });
});
