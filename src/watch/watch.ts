import type { RunConfig } from '../config/run-config.ts';
import { exit } from '../host/originals.ts';
import { EXIT } from '../protocol/exit-codes.ts';
import { HELP, listenForKeys } from './keys.ts';
import { Screen } from './screen.ts';
import { WatchLoop } from './watch-loop.ts';

const SIGNAL_CODES = { SIGINT: EXIT.SIGINT, SIGTERM: EXIT.SIGTERM, SIGHUP: 129 };
type Ending = keyof typeof SIGNAL_CODES | 'quit';

/** How long teardowns get before the workers are killed. */
const GRACE_MS = 2000;
/** npm passes on a Ctrl-C that the terminal has already delivered. So soon after, it is the same one. */
const ECHO_MS = 50;

/** Runs the suite, and again after each save, until told to stop. Owns the signals and the terminal meanwhile. */
export async function watch(load: () => Promise<RunConfig>): Promise<number> {
  const config = await load();
  const hasKeys = Boolean(process.stdin.isTTY) && config.inspect === null;
  const screen = new Screen(config, hasKeys);
  const loop = new WatchLoop(config, load, screen);
  let ending: { code: number; at: number } | undefined;

  function end(how: Ending): void {
    if (ending) {
      if (how !== 'quit' && Date.now() - ending.at > ECHO_MS) exit(SIGNAL_CODES[how]);
      return;
    }
    const quitCode = loop.state.word === 'FAIL' ? EXIT.failed : EXIT.ok;
    ending = { code: how === 'quit' ? quitCode : SIGNAL_CODES[how], at: Date.now() };
    loop.stop(how === 'quit' ? undefined : how);
    setTimeout(() => loop.cancel(), GRACE_MS).unref();
  }

  const stopKeys = hasKeys
    ? listenForKeys(process.stdin, {
        onPrompt: (line) => screen.prompt(line),
        onCommand(command) {
          if (command.type === 'help') screen.help(HELP);
          else if (command.type === 'quit') end('quit');
          else if (command.type === 'interrupt') end('SIGINT');
          else loop.command(command);
        },
      })
    : undefined;
  const leaveTerminal = (): void => {
    stopKeys?.();
    screen.close();
  };
  for (const name of Object.keys(SIGNAL_CODES) as Ending[]) process.on(name, () => end(name));
  // Nobody is reading any more.
  process.stdout.on('error', () => end('quit'));
  process.once('exit', leaveTerminal);
  await loop.run(config).finally(leaveTerminal);
  return ending?.code ?? EXIT.ok;
}
