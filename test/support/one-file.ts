import { dedent, project } from './project.ts';

const IMPORTS = "import { assert, cases, check, inject, mock, step } from 'evergreen-test';";

/** Runs one test file. The API is imported on its first line, so that the source's line numbers hold. */
export function runSource(source, args = [], options = {}) {
  return project({ 'a.test.ts': `${IMPORTS} ${dedent(source)}`, ...options.files }).run(args, options);
}

/** The same run for all the tests that read it. */
export function once(start) {
  let result;
  return () => (result ??= start());
}

export const messages = (test) => test.errors.map((error) => error.message);
export const printed = ({ stdout }) => [...stdout.matchAll(/^> (.*)$/gm)].map((match) => match[1]);
