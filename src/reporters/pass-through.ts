import type { Reporter } from '../protocol/events.ts';
import type { Stream } from '../protocol/results.ts';
import { streamSink } from './sink.ts';

/** Marks a reporter that shows `-s` output itself. It is registered, as a config may load another copy of this code. */
export const SHOWS_OUTPUT: unique symbol = Symbol.for('evergreen.showsOutput');

export function showsOutput(reporter: Reporter): boolean {
  return SHOWS_OUTPUT in reporter;
}

/** Shows what tests print under `-s` when no terminal reporter does. `stdout` is where their stdout goes. */
export function passThrough(stdout: Stream): Reporter {
  const sinks = { stdout: streamSink(stdout), stderr: streamSink('stderr') };
  return {
    onEvent(event) {
      if (event.type !== 'output') return undefined;
      sinks[event.stream].write(event.text);
      return sinks[event.stream].ready();
    },
    onEnd: () => sinks.stdout.finish(),
  };
}
