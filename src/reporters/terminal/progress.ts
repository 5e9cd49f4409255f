import { clearTimeout, setTimeout } from '../../host/originals.ts';
import type { RunEvent } from '../../protocol/events.ts';
import { keyOf } from '../../protocol/ids.ts';
import { failsRun, type TestResult } from '../../protocol/results.ts';
import { amend } from '../results.ts';
import { type Palette, STATUS_STYLES } from './palette.ts';
import type { Screen } from './screen.ts';
import { cut, labelOf, printable, widthOf } from './text.ts';

const PERCENT_WIDTH = ' [100%]'.length;
/** How long a finished line waits to learn whether it is the last. */
const HOLD_MS = { live: 100, piped: 2000 };

type Mark = Pick<TestResult, 'id' | 'status' | 'reason' | 'flaky'>;

interface OpenFile {
  file: string;
  suite: string | null;
  tests: TestResult[];
  /** Errors that no test stands for, such as a file that would not load. */
  errors: Mark[];
}

/**
 * Prints each file's letters, or with `-v` its tests, when the file ends. Files count towards the percentage, as the
 * number of tests is not known before all are loaded. Returns the listener for events.
 */
export function createProgress(screen: Screen, palette: Palette, verbosity: number): (event: RunEvent) => void {
  const open = new Map<string, OpenFile>();
  let fileCount = 0;
  let filesDone = 0;
  let filesShown = 0;
  let hasFailed = false;
  let hasPrinted = false;
  let finished: string[] = [];
  // The last line is held back: files with no chosen tests print nothing, and may yet bring it to 100%.
  let row: { text: string; width: number; filesDone: number } | null = null;
  let timer: NodeJS.Timeout | undefined;

  function endRow(): void {
    if (!row) return;
    const percent = `[${String(Math.min(Math.floor((row.filesDone * 100) / (fileCount || 1)), 100)).padStart(3)}%]`;
    const gap = ' '.repeat(Math.max(screen.width() - row.width - percent.length, 1));
    finished.push(row.text + gap + palette[hasFailed ? 'red' : 'green'](percent));
    filesShown = row.filesDone;
    row = null;
  }

  function flush(): void {
    if (finished.length === 0) return;
    screen.print(finished);
    finished = [];
    hasPrinted = true;
  }

  function release(): void {
    clearTimeout(timer);
    endRow();
    flush();
  }

  function startRow(text: string, width = widthOf(text)): NonNullable<typeof row> {
    endRow();
    return (row = { text, width, filesDone });
  }

  function addLetter({ status, flaky }: Mark): NonNullable<typeof row> {
    const { letter, tone } = STATUS_STYLES[status];
    const current = row && row.width < screen.width() - PERCENT_WIDTH ? row : startRow('');
    current.text += palette[flaky ? 'yellow' : tone](letter);
    current.width++;
    return current;
  }

  function addLine({ id, status, reason, flaky }: Mark, suite: string | null): NonNullable<typeof row> {
    const { word, tone } = STATUS_STYLES[status];
    const label = labelOf(suite, id);
    const remark = printable(flaky ? 'flaky' : (reason ?? '')).replaceAll('\t', ' ');
    const used = widthOf(label) + 1 + word.length;
    const room = Math.max(screen.width() - PERCENT_WIDTH - used - ' ()'.length, 'flaky'.length);
    const shown = remark === '' ? '' : ` (${verbosity > 1 ? remark : cut(remark, Math.max(room, 20))})`;
    return startRow(`${label} ${palette[tone](word)}${shown}`, used + widthOf(shown));
  }

  /** `share` is how much of a file these results stand for. */
  function show({ file, suite, tests, errors }: OpenFile, share: 0 | 1): void {
    const marks: Mark[] = [...tests.splice(0).sort((a, b) => a.index - b.index), ...errors.splice(0)];
    if (verbosity === 0 && marks.length > 0) startRow(`${labelOf(suite, file)} `);
    for (const [at, mark] of marks.entries()) {
      const current = verbosity > 0 ? addLine(mark, suite) : addLetter(mark);
      current.filesDone = filesDone + (share * (at + 1)) / marks.length;
      hasFailed ||= failsRun(mark.status);
    }
  }

  function fileOf(file: string, suite: string | null): OpenFile {
    const key = keyOf(suite, file);
    if (!open.has(key)) open.set(key, { file, suite, tests: [], errors: [] });
    return open.get(key) as OpenFile;
  }

  function endFile(file: string, suite: string | null, complete: boolean): void {
    show(fileOf(file, suite), 1);
    open.delete(keyOf(suite, file));
    filesDone++;
    if (row && complete) row.filesDone = filesDone;
    // The last line has gone out already, and the files since then had nothing to show.
    if (filesDone >= fileCount && complete && !row && hasPrinted && filesShown < filesDone) startRow('');
    if (filesDone >= fileCount) return release();
    flush();
    clearTimeout(timer);
    // With `-q` the next file goes on in the same line.
    if (verbosity >= 0) timer = setTimeout(release, screen.isLive ? HOLD_MS.live : HOLD_MS.piped).unref();
  }

  return (event) => {
    if (event.type === 'run-start') fileCount = event.run.fileCount;
    else if (event.type === 'test-end') fileOf(event.test.file, event.test.suite).tests.push(event.test);
    else if (event.type === 'test-amended') amend(fileOf(event.test.file, event.test.suite).tests, event.test);
    else if (event.type === 'file-end') endFile(event.result.file, event.result.suite, event.result.complete);
    else if (event.type === 'error') {
      const { id, file, suite, blockedTests } = event.error;
      if (file !== null && blockedTests === 0) fileOf(file, suite).errors.push({ id, status: 'error', reason: null });
    } else if (event.type === 'output') {
      // What a test prints belongs after the lines of the tests before it.
      if (verbosity > 0) for (const file of open.values()) show(file, 0);
      if (verbosity >= 0) release();
    } else if (event.type === 'run-end') {
      for (const file of open.values()) show(file, 0);
      release();
      screen.print(hasPrinted && verbosity >= 0 ? [''] : []);
    }
  };
}
