import { expect } from 'evergreen-test';

/** For a sample project whose own tests hold the assertions: all of them ran, and passed. */
export function expectAllPassed({ report, code, stdout, stderr }, count) {
  expect(report, stdout + stderr).not.toBeNull();
  const problems = [
    ...report.errors,
    ...report.tests.flatMap(({ id, errors }) => errors.map((error) => ({ id, ...error }))),
  ];
  expect(problems.map(({ id, message, location }) => ({ id, message, location }))).toEqual([]);
  expect({ passed: report.summary.passed, code }).toEqual({ passed: count, code: 0 });
}
