import { beforeAll, expect, it } from 'evergreen-test';
import { dedent, project } from '../support/project.ts';

const indented = (text) => text.replace(/^/gm, '  ');

/**
 * Makes a test of each row: its program is run as the body of a test, all in one run of the CLI, and the `E` lines of
 * its failures must be the row's text exactly. A line of `--` stands between two failures.
 */
export function table(preamble, files, rows) {
  let tests;
  beforeAll(async () => {
    const bodies = rows.map(
      ([title, body]) => `it(${JSON.stringify(title)}, async () => {\n${indented(dedent(body))}\n});`,
    );
    const result = await project({ ...files, 'a.test.ts': [dedent(preamble), ...bodies].join('\n') }).run();
    expect(result.report.errors).toEqual([]);
    tests = result.tests;
  });
  for (const [title, , text] of rows) {
    it(title, () => {
      const shown = tests[title].errors.map((error) => error.explanation.map((line) => line.text).join('\n'));
      expect(shown.join('\n--\n')).toBe(dedent(text).trimEnd());
    });
  }
}
