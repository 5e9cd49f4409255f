import { abortOnSignals } from '../cli/lifetime.ts';
import type { RunConfig } from '../config/run-config.ts';
import { EXIT } from '../protocol/exit-codes.ts';
import { HELP, listenForKeys } from './keys.ts';
import { Screen } from './screen.ts';
import { WatchLoop } from './watch-loop.ts';

/** How long the running tests' teardowns get before their workers are killed. */
const GRACE_MS = 2000;
const HANG_UP_CODE = 129;

/** Runs the suite, and again after each save, until told to stop. Owns the signals and the terminal meanwhile. */
export async function watch(load: () => Promise<RunConfig>): Promise<number> {
  const config = await load();
  const hasKeys = Boolean(process.stdin.isTTY);
  const screen = new Screen(config, hasKeys);
  const loop = new WatchLoop(config, load, screen);
  let exitCode: number | undefined;

  function end(code: number = loop.state.word === 'FAIL' ? EXIT.failed : EXIT.ok, signal?: string): void {
    exitCode ??= code;
    loop.stop(signal);
    setTimeout(() => loop.cancel(), GRACE_MS).unref();
  }

  const signalled = abortOnSignals();
  signalled.addEventListener('abort', () => end(EXIT[signalled.reason as 'SIGINT' | 'SIGTERM'], signalled.reason));
  process.on('SIGHUP', () => end(HANG_UP_CODE));
  // Nobody is reading any more.
  process.stdout.on('error', () => end());

  const stopKeys = hasKeys
    ? listenForKeys(process.stdin, {
        onPrompt: (line) => screen.prompt(line),
        onCommand(command) {
          if (command.type === 'help') screen.help(HELP);
          else if (command.type === 'quit') end();
          else if (command.type === 'interrupt') process.emit('SIGINT', 'SIGINT');
          else loop.command(command);
        },
      })
    : undefined;
  const leaveTerminal = (): void => {
    stopKeys?.();
    screen.close();
  };
  process.once('exit', leaveTerminal);
  const isClean = await loop.run(config).finally(leaveTerminal);
  return exitCode || (isClean ? EXIT.ok : EXIT.failed);
}
