/** Stands on `process` where another runner's own listener would. It does not count as a test's. */
export const RUNNER_LISTENER = (): void => {};
