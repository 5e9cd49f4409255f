import type { Stream } from '../../protocol/results.ts';
import { type Sink, streamSink } from '../sink.ts';

const PIPED_WIDTH = 80;
const MIN_WIDTH = 20;
const ERASE_LINE = '\r\u001b[K';

/** The report's lines, the tests' own output and the live line, kept out of one another's way. */
export interface Screen {
  /** Whether a line can be drawn and taken back. */
  isLive: boolean;
  width(): number;
  print(lines: string[]): void;
  /** `-s`: text exactly as a test wrote it. */
  pass(stream: Stream, text: string): Promise<void> | undefined;
  /** Shows a line until the next thing is written. It must be narrower than the screen. */
  status(text: string): void;
}

/** GitHub Actions obeys a line that starts with `::` or holds `##[`, and the report quotes what tests say. */
export function terminated(text: string): string {
  if (process.env.GITHUB_ACTIONS !== 'true') return `${text}\n`;
  return `${text.replace(/^(\s*)::/, '$1\\::').replaceAll('##[', '##\\[')}\n`;
}

export function createScreen(sink: Sink): Screen {
  let stderr: Sink | undefined;
  let cursor: 'at-start' | 'on-status' | 'after-output' = 'at-start';
  const toLineStart = (): string => ({ 'at-start': '', 'on-status': ERASE_LINE, 'after-output': '\n' })[cursor];

  return {
    isLive: sink.tty !== null && process.env.TERM !== 'dumb',
    width: () => Math.max(sink.tty?.columns || PIPED_WIDTH, MIN_WIDTH),
    print(lines) {
      sink.write(toLineStart() + lines.map(terminated).join(''));
      cursor = 'at-start';
    },
    pass(stream, text) {
      if (text === '') return undefined;
      if (cursor === 'on-status') sink.write(ERASE_LINE);
      const target = stream === 'stdout' ? sink : (stderr ??= streamSink('stderr'));
      target.write(text);
      if (target === sink || sink.tty) cursor = text.endsWith('\n') ? 'at-start' : 'after-output';
      return target.ready();
    },
    status(text) {
      if (cursor === 'after-output') return;
      // The cursor goes back to the start, so that what a plugin prints covers the line instead of trailing it.
      sink.write(`${ERASE_LINE}${text}\r`);
      cursor = 'on-status';
    },
  };
}
