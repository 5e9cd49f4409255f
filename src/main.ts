export { main } from './cli/cli.ts';
export { prestartWorker } from './runner/pool.ts';
