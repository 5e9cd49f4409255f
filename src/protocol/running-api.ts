/** Where a worker keeps its API, so that any installed copy of the package gives the running one. */
export const RUNNING_API: unique symbol = Symbol.for('evergreen-test.api');
