import { spawn, type ChildProcess } from 'node:child_process';
import { workerArguments } from '../host/installation.ts';

export const HAS_PROCESS_GROUPS: boolean = process.platform !== 'win32';

/** There is a worker for each core already, so more threads for V8 would only compete with the tests. */
const WORKER_FLAGS = ['--trace-sigint', '--v8-pool-size=1'];
/** Flags of the main process that are about how code runs, and so hold for the tests too. */
const INHERITED_FLAG = /^--(max[-_]|experimental-|expose[-_]|no-|stack[-_]|harmony|trace-(warnings|deprecation))/;

export function spawnWorker(id: number, nodeArguments: string[]): ChildProcess {
  const flags = [...WORKER_FLAGS, ...process.execArgv.filter((flag) => INHERITED_FLAG.test(flag)), ...nodeArguments];
  return spawn(process.execPath, [...flags, ...workerArguments()], {
    env: { NODE_ENV: 'test', ...process.env, EVERGREEN_WORKER_ID: String(id) },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'overlapped'],
    // In a group of its own, a Ctrl-C in the terminal does not reach it.
    detached: HAS_PROCESS_GROUPS,
    windowsHide: true,
  });
}
