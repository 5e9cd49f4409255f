// The only code in a bundle that is not compressed. It unpacks the rest into a private folder, and runs that.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { BUNDLE_PREFIX } from '../host/installation.ts';
import { EXIT } from '../protocol/exit-codes.ts';
import { extract } from './archive.ts';

function removeAtExit(folder: string): void {
  const { chdir } = process;
  process.on('exit', () => {
    try {
      // Windows removes no folder that a process is in.
      chdir(join(folder, '..'));
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    } catch (error) {
      process.stderr.write(`warning: ${folder} could not be removed: ${(error as Error).message}\n`);
    }
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    // Unheard, a signal would end the process with no `exit` event.
    process.on(signal, () => process.listenerCount(signal) === 1 && process.exit(128 + constants.signals[signal]));
  }
}

function refuse(message: string): void {
  process.stderr.write(`error: ${message}\n`);
  process.exitCode = EXIT.usage;
}

/** `command` is the path, among the contents, of the script that reads the arguments. */
export function launch(command: string, contents: string): void {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    return refuse(`this bundle needs Node 20.19 or later, and this is ${process.versions.node}.`);
  }
  let folder: string;
  try {
    folder = realpathSync(mkdtempSync(join(tmpdir(), BUNDLE_PREFIX)));
    removeAtExit(folder);
    extract(Buffer.from(contents, 'base64'), folder);
  } catch (error) {
    const advice = 'It needs a temporary folder that it can write to, which TMPDIR (TEMP on Windows) names.';
    return refuse(`the bundle could not be unpacked in ${tmpdir()}: ${(error as Error).message}\n${advice}`);
  }
  require(join(folder, command));
}
