import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { readLines } from '../host/lines.ts';
import { now } from '../host/originals.ts';
import { TO_MAIN_FD, TO_WORKER_FD, type ToMain, type ToWorker } from '../protocol/messages.ts';
import type { Stream } from '../protocol/results.ts';
import { adopt, killGroup, release } from './reaper.ts';
import { spawnWorker } from './spawn-worker.ts';

const WATCHDOG_MS = 200;
/** How long a spinning worker gets to print where it is. */
const TRACE_MS = 700;
/** How long the pipes of a dead worker are read; a process that it started may hold them open for ever. */
const DRAIN_MS = 200;
const KEPT_STDERR = 64 * 1024;

export interface Death {
  /** `silent` is the watchdog's doing, and `dismissed` that of `kill`. */
  cause: 'silent' | 'dismissed' | 'own';
  code: number | null;
  signal: string | null;
  /** The end of what it wrote there itself: a trace, or the last words of V8. */
  stderr: string;
}

export interface Listener {
  message(message: Exclude<ToMain, { type: 'done' }>): void;
  /** Written past `process.stdout`, as by a child process. */
  printed(stream: Stream, text: string): void;
  isSignOfLife(message: ToMain): boolean;
  /** How long the worker may give no sign of life. */
  patience(): number;
}

export type Done = Extract<ToMain, { type: 'done' }>;
export type Ending = Done | { type: 'death'; death: Death };

export class WorkerProcess {
  readonly id: number;
  /** The main process's environment when the worker started. */
  readonly startEnv: NodeJS.ProcessEnv = { ...process.env };
  readonly exited: Promise<Death>;
  /** What it was last prepared with. */
  preparedWith = '';
  death: Death | null = null;

  readonly #child: ChildProcess;
  /** Node tells on stderr where its debugger listens. */
  readonly #isInspected: boolean;
  #listener: Listener | null = null;
  #onEnding: ((ending: Ending) => void) | null = null;
  #lastSign = 0;
  #cause: Death['cause'] = 'own';
  #stderr = '';

  constructor(id: number, nodeArguments: string[], child = spawnWorker(id, nodeArguments)) {
    this.id = id;
    this.#isInspected = nodeArguments.some((flag) => flag.startsWith('--inspect'));
    this.#child = child;
    if (this.#child.pid !== undefined) adopt(this.#child.pid);
    this.exited = this.#watchExit();
    for (const pipe of this.#pipes()) pipe.on('error', () => {});
    for (const stream of ['stdout', 'stderr'] as const) {
      this.#child[stream]?.setEncoding('utf8').on('data', (text: string) => this.#printed(stream, text));
    }
    const fromWorker = this.#child.stdio?.[TO_MAIN_FD] as Socket | undefined;
    if (fromWorker) readLines(fromWorker, (line) => this.#received(line));
    this.#holdProcess(false);
  }

  #pipes(): Socket[] {
    return (this.#child.stdio ?? []).filter(Boolean) as Socket[];
  }

  /** An idle worker does not keep the main process alive. */
  #holdProcess(holds: boolean): void {
    for (const handle of [this.#child, ...this.#pipes()]) handle[holds ? 'ref' : 'unref']();
  }

  #watchExit(): Promise<Death> {
    const child = this.#child;
    return new Promise((resolve) => {
      const finish = (code: number | null, signal: string | null): void => {
        if (this.death) return;
        this.death = { cause: this.#cause, code, signal, stderr: this.#stderr };
        for (const pipe of this.#pipes()) pipe.destroy();
        this.#onEnding?.({ type: 'death', death: this.death });
        resolve(this.death);
      };
      child.on('error', (error) => {
        this.#stderr += `the worker could not be started: ${error.message}`;
        finish(null, null);
      });
      child.on('exit', (code, signal) => {
        release(child.pid as number);
        const timer = setTimeout(() => setImmediate(finish, code, signal), DRAIN_MS);
        child.on('close', () => (clearTimeout(timer), finish(code, signal)));
      });
    });
  }

  #printed(stream: Stream, text: string): void {
    if (stream === 'stderr') this.#stderr = (this.#stderr + text).slice(-KEPT_STDERR);
    if (stream === 'stderr' && this.#isInspected) process.stderr.write(text);
    else if (this.#cause === 'own') this.#listener?.printed(stream, text);
  }

  #received(line: string): void {
    let message: ToMain;
    try {
      message = JSON.parse(line) as ToMain;
    } catch {
      this.#stderr += `a test wrote to file descriptor ${TO_MAIN_FD}, which carries the results`;
      return this.#signal('SIGKILL');
    }
    if (this.#listener?.isSignOfLife(message)) this.#lastSign = now();
    if (message.type === 'done') this.#onEnding?.(message);
    else this.#listener?.message(message);
  }

  #signal(name: 'SIGINT' | 'SIGKILL'): void {
    if (this.#child.exitCode !== null || this.#child.signalCode !== null || this.#child.pid === undefined) return;
    if (name === 'SIGKILL') killGroup(this.#child.pid);
    else this.#child.kill(name);
  }

  #checkSilence(): void {
    const isSilent = (): boolean => now() - this.#lastSign > (this.#listener?.patience() ?? Infinity);
    if (this.#cause !== 'own' || !isSilent()) return;
    // It may be this process that was held up, with the signs still unread.
    setImmediate(() => {
      if (this.#cause !== 'own' || !this.#onEnding || !isSilent()) return;
      this.#cause = 'silent';
      this.#stderr = '';
      this.#signal('SIGINT');
      setTimeout(() => this.#signal('SIGKILL'), TRACE_MS).unref();
    });
  }

  send(message: ToWorker): void {
    if (!this.death) (this.#child.stdio[TO_WORKER_FD] as Socket).write(`${JSON.stringify(message)}\n`);
  }

  /** Sends a message that the worker answers with `done`. The listener stays until the next. */
  ask(message: ToWorker, listener: Listener): Promise<Ending> {
    if (this.death) return Promise.resolve({ type: 'death', death: this.death });
    this.#listener = listener;
    this.#lastSign = now();
    this.#holdProcess(true);
    this.send(message);
    const watchdog = setInterval(() => this.#checkSilence(), WATCHDOG_MS);
    return new Promise((resolve) => {
      this.#onEnding = (ending) => {
        // Once the watchdog has signalled, the worker is lost, however far it then gets.
        if (ending.type === 'done' && this.#cause !== 'own') return;
        this.#onEnding = null;
        clearInterval(watchdog);
        if (message.type !== 'close') this.#holdProcess(false);
        resolve(ending);
      };
    });
  }

  /** Stops reading until the promise settles, so that a slow reader of the output slows the worker down. */
  waitFor(promise: Promise<unknown>): void {
    const pipes = this.#pipes().filter((pipe) => pipe.readable);
    for (const pipe of pipes) pipe.pause();
    this.#lastSign = Infinity;
    void promise.finally(() => {
      this.#lastSign = now();
      for (const pipe of pipes) pipe.resume();
    });
  }

  kill(): Promise<Death> {
    if (this.#cause === 'own') this.#cause = 'dismissed';
    this.#holdProcess(true);
    this.#signal('SIGKILL');
    return this.exited;
  }
}
