import { clearInterval, now, setInterval } from '../../host/originals.ts';
import type { RunEvent } from '../../protocol/events.ts';
import { keyOf } from '../../protocol/ids.ts';
import { failsRun } from '../../protocol/results.ts';
import type { Palette } from './palette.ts';
import type { Screen } from './screen.ts';
import { cut, labelOf, widthOf } from './text.ts';

const REDRAW_MS = 100;

interface Running {
  label: string;
  since: number;
}

interface RunningFile extends Running {
  tests: Map<string, Running>;
}

/** On a terminal, the last line names what is still running, the oldest first. Returns the listener for events. */
export function createLiveLine(screen: Screen, palette: Palette): (event: RunEvent) => void {
  const files = new Map<string, RunningFile>();
  let timer: NodeJS.Timeout | undefined;
  let done = 0;
  let failed = 0;

  function draw(): void {
    if (files.size === 0) return;
    const running = [...files.values()].map((file): Running => file.tests.values().next().value ?? file);
    const [oldest, ...others] = running.sort((a, b) => a.since - b.since) as [Running, ...Running[]];
    const age = Math.floor((now() - oldest.since) / 1000);
    const head = `${done} done${failed > 0 ? `, ${failed} failed` : ''}, running ${age > 0 ? `for ${age}s ` : ''}`;
    const tail = others.length > 0 ? ` (+${others.length})` : '';
    const room = screen.width() - 1;
    screen.status(palette.dim(cut(head + oldest.label, room - widthOf(tail)) + tail));
  }

  return (event) => {
    if (event.type === 'run-start') timer = setInterval(draw, REDRAW_MS).unref();
    else if (event.type === 'run-end') clearInterval(timer);
    else if (event.type === 'file-start') {
      files.set(keyOf(event.suite, event.file), {
        label: labelOf(event.suite, event.file),
        since: now(),
        tests: new Map(),
      });
    } else if (event.type === 'test-start') {
      const running = { label: labelOf(event.suite, event.id), since: now() };
      files.get(keyOf(event.suite, event.file))?.tests.set(event.id, running);
    } else if (event.type === 'test-end') {
      const { suite, file, id, status } = event.test;
      files.get(keyOf(suite, file))?.tests.delete(id);
      done++;
      if (failsRun(status)) failed++;
    } else if (event.type === 'file-end') {
      files.delete(keyOf(event.result.suite, event.result.file));
      if (files.size === 0) screen.print([]);
    }
  };
}
