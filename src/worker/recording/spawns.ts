import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import workerThreads from 'node:worker_threads';
import { intercept } from '../../host/intercept.ts';

/** Evergreen's own compiler runs as a thread and a process. */
const COMPILER = /[\\/]node_modules[\\/](?:esbuild[\\/]lib[\\/]main\.js|@esbuild[\\/].*)$/;

/** Calls `listener` before a process or a thread is started. */
export function observeSpawns(listener: () => void): void {
  const unlessCompiler = (program: unknown): void => {
    if (typeof program !== 'string' || !COMPILER.test(program)) listener();
  };
  // Every asynchronous way of starting a process ends in this method.
  intercept(childProcess.ChildProcess.prototype, 'spawn', ([options]) => {
    unlessCompiler((options as { file?: unknown } | undefined)?.file);
  });
  for (const name of ['spawnSync', 'execSync', 'execFileSync']) {
    intercept(childProcess, name, ([program]) => unlessCompiler(program));
  }
  intercept(workerThreads, 'Worker', ([program]) => unlessCompiler(program));
  syncBuiltinESMExports();
}
