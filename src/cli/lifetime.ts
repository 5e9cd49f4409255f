// How the main process ends: on signals, on broken output, and never early with exit code 0.
import { exit, now } from '../host/originals.ts';
import { writeThrough } from '../host/stdout.ts';
import { EXIT } from '../protocol/exit-codes.ts';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** npm passes on a Ctrl-C that the terminal has already delivered. So soon after, it is the same one. */
const ECHO_MS = 50;

let ending = false;
let outputLost = false;

function end(code: number): never {
  ending = true;
  return exit(code);
}

export function complain(message: string): void {
  process.stderr.write(`${message}\n`);
}

export function guardProcess(onFault: (error: unknown) => number): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      // A reader that has seen enough, such as `head`, is no failure.
      if (outputLost || error.code === 'EPIPE' || error.code === 'ERR_STREAM_DESTROYED') return;
      outputLost = true;
      complain(`error: the output could not be written: ${error.message}`);
    });
  }
  process.on('uncaughtException', (error) => {
    if (process.listenerCount('uncaughtException') === 1) void finish(onFault(error));
  });
  process.on('exit', (code) => {
    if (ending || code !== EXIT.ok) return;
    complain('error: the run ended early: a config, set-up file, plugin or reporter exited or never finished.');
    process.exitCode = EXIT.failed;
  });
}

/** The first signal aborts, so that teardowns run and reports are written; a second ends the process at once. */
export function abortOnSignals(): AbortSignal {
  const controller = new AbortController();
  let firstAt = 0;
  for (const name of SIGNALS) {
    process.on(name, () => {
      if (!controller.signal.aborted) {
        firstAt = now();
        controller.abort(name);
      } else if (now() - firstAt > ECHO_MS) end(EXIT[name]);
    });
  }
  return controller.signal;
}

/** Ends through `exit`, not by the signal itself, so that the workers are stopped too. */
export function exitOnSignals(): void {
  for (const name of SIGNALS) process.on(name, () => end(EXIT[name]));
}

function drained(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) =>
    stream.writableLength > 0 ? writeThrough(stream, '', resolve) : process.nextTick(resolve),
  );
}

/** Ends the process, whatever is still open in it, once a slow reader has had all the output. */
export async function finish(code: number): Promise<never> {
  await drained(process.stdout);
  await drained(process.stderr);
  return end(code === EXIT.ok && outputLost ? EXIT.failed : code);
}
