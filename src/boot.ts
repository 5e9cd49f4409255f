// Starts a bundle from V8's compiled form of it, which is kept beside it, and saves parsing a megabyte at each start.
import fs from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { BUILD_DIGEST, BUNDLE_DIR, DIST_DIR } from './host/installation.ts';
import type * as Main from './main.ts';
import type * as Spawning from './runner/spawn-worker.ts';

const { accessSync, mkdirSync, readFileSync, renameSync, writeFileSync } = fs;
const HEAD = '(function (module, exports, require, __filename, __dirname) {';
/** A command line with one of these probably runs no test in an ordinary worker. */
const NEEDS_NO_WORKER = /^(-h|-V|--help|--version|--inspect.*|help|report|merge|bundle)$/;

function readIfThere(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** V8 refuses data that was made under other flags. */
function flagsTag(): string {
  const flags = `${process.execArgv} ${process.env.NODE_OPTIONS ?? ''}`.match(/--[\w-]+(?:=\d+\b)?/g) ?? [];
  return [...flags.join('')].reduce((hash, char) => (hash * 31 + char.charCodeAt(0)) % 1e9, 0).toString(36);
}

/** At exit, so that it holds every function that the run has needed. */
function keepAtExit(script: Script, path: string): void {
  const temporary = `${path}.${process.pid}`;
  process.on('exit', (code) => {
    try {
      if (code > 1) return;
      accessSync(DIST_DIR, fs.constants.W_OK);
      mkdirSync(join(path, '..'), { recursive: true });
      writeFileSync(temporary, script.createCachedData());
      renameSync(temporary, path);
    } catch {
      // An installation that cannot be written to only starts a little later.
    }
  });
}

/** The build writes ASCII alone, which needs no decoding. */
function boot(name: 'main' | 'worker', isTypicalRun = true): unknown {
  const filename = join(DIST_DIR, `${name}.js`);
  const cache = join(
    DIST_DIR,
    'cache',
    `${name}-${BUILD_DIGEST}-${process.arch}-${process.versions.node}-${flagsTag()}`,
  );
  const cachedData = readIfThere(cache);
  const code = Buffer.concat([Buffer.from(HEAD), readFileSync(filename), Buffer.from('\n})')]).toString('latin1');
  const script = new Script(code, { filename, cachedData });
  // An unpacked bundle is removed as the run ends.
  if ((!cachedData || script.cachedDataRejected) && isTypicalRun && !BUNDLE_DIR) keepAtExit(script, cache);
  const loaded = { exports: {} };
  script.runInThisContext()(loaded, loaded.exports, require, filename, DIST_DIR);
  return loaded.exports;
}

export function startCli(args: string[]): void {
  const runsTests = !args.some((arg) => NEEDS_NO_WORKER.test(arg));
  // First of all, so that the two processes start up side by side.
  const child = runsTests && (require('./runner/spawn-worker.ts') as typeof Spawning).spawnWorker(1, []);
  const { main, prestartWorker } = boot('main', runsTests) as typeof Main;
  if (child) prestartWorker(child);
  void main(args);
}

if (require.main === module) boot('worker');
