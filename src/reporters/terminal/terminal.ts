import type { TerminalOptions } from '../../config/run-config.ts';
import type { Reporter, RunEvent } from '../../protocol/events.ts';
import type { RunInfo, Stream } from '../../protocol/results.ts';
import { SHOWS_OUTPUT } from '../pass-through.ts';
import { fileSink, finishWith, streamSink } from '../sink.ts';
import { ending } from './ending.ts';
import { createLiveLine } from './live-line.ts';
import { createPalette, type Palette } from './palette.ts';
import { createProgress } from './progress.ts';
import { createScreen, terminated } from './screen.ts';
import { plural, printable, rule } from './text.ts';

export interface TerminalReporterOptions extends Partial<TerminalOptions> {
  /** A file to write in place of the stream. */
  path?: string | null;
  stream?: Stream;
}

const DEFAULTS: TerminalOptions = {
  verbosity: 0,
  traceback: 'auto',
  fullTrace: false,
  summary: 'fE',
  durations: null,
  color: 'auto',
};

function header(run: RunInfo, verbosity: number, width: number, { bold }: Palette): string[] {
  // Without its seed a shuffled run cannot be repeated, so even `-q` gives it.
  if (verbosity < 0) return run.seed === null ? [] : [`shuffled with --seed ${run.seed}`];
  return [
    bold(rule('=', 'test session starts', width)),
    printable(`evergreen ${run.evergreen}, node ${run.node.replace(/^v/, '')}, ${plural(run.workers, 'worker')}`),
    ...run.notes.map(printable),
    bold(`collected ${plural(run.fileCount, 'file')}`),
    '',
  ];
}

function* terminatedLines(lines: Iterable<string>): Iterable<string> {
  for (const text of lines) yield terminated(text);
}

/** The report that people read: a header, progress, then every failure and a summary. It serves any number of runs. */
export function terminalReporter({ path, stream = 'stdout', ...chosen }: TerminalReporterOptions = {}): Reporter {
  const options = { ...DEFAULTS, ...chosen };
  const sink = path ? fileSink(path) : streamSink(stream);
  const screen = createScreen(sink);
  const palette = createPalette(path && options.color === 'auto' ? 'never' : options.color, sink.tty !== null);
  let listeners: ((event: RunEvent) => void)[] = [];

  return {
    ...(!path && { [SHOWS_OUTPUT]: true }),
    onEvent(event) {
      if (event.type === 'run-start') {
        screen.print(header(event.run, options.verbosity, screen.width(), palette));
        listeners = [createProgress(screen, palette, options.verbosity)];
        if (screen.isLive) listeners.push(createLiveLine(screen, palette));
      }
      for (const listener of listeners) listener(event);
      return event.type === 'output' && !path ? screen.pass(event.stream, event.text) : undefined;
    },
    onEnd: (report) => finishWith(sink, terminatedLines(ending(report, options, screen.width(), palette))),
  };
}
