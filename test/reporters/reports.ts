import { createResults } from '../../src/reporters/results.ts';
import { ending } from '../../src/reporters/terminal/ending.ts';
import { createPalette } from '../../src/reporters/terminal/palette.ts';

export const RUN = {
  evergreen: '0.1.0',
  node: '20.20.2',
  startedAt: '2026-01-01T00:00:00.000Z',
  workers: 2,
  fileCount: 1,
  notes: [],
  seed: null,
  shard: null,
};

/** `code` is the listing, whose last line is the one that failed. */
export function frame(file, line, code, more = {}) {
  const lines = code.split('\n');
  const listing = lines.map((text, at) => ({ number: line, text, failing: at === lines.length - 1 }));
  return { location: { file, line, column: 1 }, functionName: null, origin: 'user', listing, ...more };
}

export function failure(message, more = {}) {
  const frames = more.frames ?? [frame('a.test.ts', 2, "it('x', () => {\n  boom();")];
  const explanation = [{ text: `Error: ${message}`, role: 'text' }];
  const location = frames.at(-1)?.location ?? null;
  return { kind: 'exception', name: 'Error', message, location, explanation, frames, ...more };
}

export function result(title, status = 'passed', more = {}) {
  const file = more.file ?? 'a.test.ts';
  const blank = { suite: null, index: 0, durationMs: 0, reason: null, output: '', steps: [], attachments: [] };
  const errors = status === 'failed' ? [failure('boom')] : [];
  return { id: `${file}::${title}`, file, titlePath: [title], status, errors, ...blank, ...more };
}

export const ended = (test) => ({ type: 'test-end', test });

export function fileEnd(file, more = {}) {
  return { type: 'file-end', result: { file, suite: null, durationMs: 0, deselected: 0, complete: true, ...more } };
}

export function whole(events, run = {}, end = {}) {
  return [
    { type: 'run-start', version: 1, run: { ...RUN, ...run } },
    ...events,
    { type: 'run-end', durationMs: 310, stop: null, exitCode: 1, ...end },
  ];
}

export function addUp(events) {
  const results = createResults();
  for (const event of events) results.add(event);
  return results.report();
}

export function reportOf(tests, more = {}) {
  return { ...addUp(whole(tests.map(ended))), ...more };
}

/** What follows the progress lines, at 60 columns. */
export function render(report, options = {}) {
  const all = { verbosity: 0, traceback: 'auto', fullTrace: false, summary: 'fE', durations: null, ...options };
  return [...ending(report, all, 60, createPalette(options.color ?? 'never', false))].join('\n');
}
