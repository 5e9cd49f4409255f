import type { RunConfig } from '../config/run-config.ts';
import { escapeControls } from '../protocol/ids.ts';
import { createPalette, type Palette } from '../reporters/terminal/palette.ts';
import { countsText } from '../reporters/terminal/summary.ts';
import { cut, labelOf, plural, printableLines, widthOf } from '../reporters/terminal/text.ts';
import { type Board, type Entry, failingIds, isFailing } from './board.ts';
import { listed } from './causes.ts';
import type { Filters } from './filters.ts';

const MAX_STILL_FAILING = 5;
const ERASE_LINE = '\r\u001b[2K';
/** Scrolls what is there out of sight, where erasing would take it out of the history too. */
const freshScreen = (rows: number): string => `${'\n'.repeat(rows)}\u001b[H`;

export interface SuiteState {
  word: 'PASS' | 'FAIL' | 'WAIT';
  text: string;
}

/** `problem` is what failed outside every file. Green is only for a suite that is known to pass as it is now. */
export function suiteState(board: Board, filters: Filters, problem: string | null): SuiteState {
  const { entries } = board;
  if (problem === null && entries.length === 0) return { word: 'WAIT', text: 'no test files' };
  const failing = entries.filter(isFailing).map(({ job }) => labelOf(job.suite.name, job.file));
  const behind = entries.filter(({ freshness }) => freshness !== 'fresh' && freshness !== 'asked').length;
  const parts = [
    problem,
    `${countsText(board.summary())} in ${plural(entries.length, 'file')}${failing.length > 0 ? ` (${listed(failing, 'file')})` : ''}`,
    behind > 0 && `${plural(behind, 'file')} not up to date`,
    filters.path && `path "${filters.path}"`,
    filters.title && `title "${filters.title}"`,
  ];
  const word = problem !== null || failing.length > 0 ? 'FAIL' : behind > 0 ? 'WAIT' : 'PASS';
  return { word, text: parts.filter(Boolean).join('; ') };
}

/** What watch mode itself prints around the runs. On a terminal the last line is left open, to be replaced. */
export class Screen {
  readonly #out: NodeJS.WriteStream;
  readonly #palette: Palette;
  readonly #isLive: boolean;
  readonly #hint: string;
  /** Null during a run, when the reporters have the screen. */
  #state: SuiteState | null = null;
  #prompt: string | null = null;
  #heldBack: string[] = [];
  /** The last line as it stands, or null when something has been printed since. */
  #shown: string | null = null;

  constructor({ reporters, terminal }: RunConfig, hasKeys: boolean) {
    const hasDocument = reporters.some(({ use, path }) => (use === 'json' || use === 'junit') && path === null);
    this.#out = hasDocument ? process.stderr : process.stdout;
    this.#isLive = Boolean(this.#out.isTTY) && process.env.TERM !== 'dumb';
    this.#palette = createPalette(terminal.color, Boolean(this.#out.isTTY));
    this.#hint = hasKeys ? ' | watching, h for help' : ' | watching';
  }

  print(lines: string[]): void {
    this.#write(lines.flatMap(printableLines));
  }

  /** Why nothing reruns. */
  note(reason: string): void {
    if (reason) this.#write([this.#palette.bold(escapeControls(reason))]);
  }

  /** An earlier run's failures must not be taken for this one's. */
  beginRun(reason: string): void {
    this.#eraseLastLine();
    if (this.#isLive && (reason || this.#state)) this.#out.write(freshScreen(this.#out.rows));
    else if (reason) this.#out.write('\n');
    this.#state = null;
    this.note(reason);
  }

  stillFailing(entries: Entry[]): void {
    const ids = entries.flatMap((entry) => failingIds(entry).map((id) => labelOf(entry.job.suite.name, id)));
    const more = ids.length > MAX_STILL_FAILING ? [`and ${ids.length - MAX_STILL_FAILING} more`] : [];
    const lines = [...ids.slice(0, MAX_STILL_FAILING).map((id) => `still failing: ${id}`), ...more];
    this.#write(lines.map((line) => this.#palette.red(line)));
  }

  status(state: SuiteState): void {
    this.#state = state;
    this.#showLastLine();
  }

  help(lines: string[]): void {
    this.#heldBack = [...lines];
    this.#showLastLine();
  }

  prompt(line: string | null): void {
    this.#prompt = line;
    this.#showLastLine();
  }

  /** Keeps the last line, and puts the cursor below it. */
  close(): void {
    if (this.#isLive && this.#shown !== null) this.#out.write('\n');
    this.#shown = this.#state = null;
  }

  #showLastLine(): void {
    if (!this.#state) return;
    this.print(this.#heldBack.splice(0));
    const width = this.#isLive ? (this.#out.columns || 80) - 1 : Infinity;
    const line = this.#prompt === null ? this.#statusLine(this.#state, width) : endOf(this.#prompt, width);
    if (line === this.#shown) return;
    this.#eraseLastLine();
    this.#out.write(this.#isLive ? line : `${line}\n`);
    this.#shown = line;
  }

  #statusLine({ word, text }: SuiteState, width: number): string {
    const { bold, dim, green, red, yellow } = this.#palette;
    const paint = { PASS: green, FAIL: red, WAIT: yellow }[word];
    const room = width - word.length - 1;
    const shown = cut(escapeControls(text), room);
    return paint(`${bold(word)} ${shown}`) + (widthOf(shown) + this.#hint.length <= room ? dim(this.#hint) : '');
  }

  #eraseLastLine(): void {
    if (this.#isLive && this.#shown !== null) this.#out.write(ERASE_LINE);
    this.#shown = null;
  }

  #write(lines: string[]): void {
    if (lines.length === 0) return;
    this.#eraseLastLine();
    this.#out.write(`${lines.join('\n')}\n`);
  }
}

/** The end of a prompt is where the typing goes on. */
function endOf(text: string, width: number): string {
  return widthOf(text) <= width ? text : endOf([...text].slice(1).join(''), width);
}
