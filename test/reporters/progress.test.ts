import { afterEach, expect, it, mock } from 'evergreen-test';
import { createLiveLine } from '../../src/reporters/terminal/live-line.ts';
import { createPalette } from '../../src/reporters/terminal/palette.ts';
import { createProgress } from '../../src/reporters/terminal/progress.ts';
import { createScreen } from '../../src/reporters/terminal/screen.ts';
import { until } from '../support/project.ts';
import { ended, fileEnd, result, whole } from './reports.ts';

const PLAIN = createPalette('never', false);

function screenOf(columns) {
  const sink = { text: '', tty: { columns }, write: (text) => (sink.text += text), ready() {} };
  return { sink, screen: createScreen(sink) };
}

function progress(events, fileCount, verbosity = 0) {
  const { sink, screen } = screenOf(30);
  whole(events, { fileCount }).forEach(createProgress(screen, PLAIN, verbosity));
  return sink.text.split('\n').slice(0, -1);
}

const inFile = (file, status, index = 0, more = {}) => ended(result(`t${index}`, status, { file, index, ...more }));

afterEach(() => void mock.unstubAllEnvs());

it("keeps a file's letters together and in source order while files interleave", () => {
  const events = [inFile('a', 'failed', 1), inFile('b', 'xfailed'), inFile('a', 'passed'), inFile('b', 'todo', 1)];
  expect(progress([...events, fileEnd('b'), fileEnd('a')], 2)).toEqual([
    'b xs                    [ 50%]',
    'a .F                    [100%]',
    '',
  ]);
});

it('wraps a long file at the width', () => {
  const events = Array.from({ length: 50 }, (_, index) => inFile('a', 'passed', index));
  expect(progress([...events, fileEnd('a')], 1)).toEqual([
    'a ..................... [ 42%]',
    '....................... [ 88%]',
    '......                  [100%]',
    '',
  ]);
});

it('reaches 100% when the last files have no chosen tests', () => {
  expect(progress([inFile('a', 'passed'), fileEnd('a'), fileEnd('b')], 2)[0]).toBe('a .                     [100%]');
});

it('lines the percentage up after wide characters', () => {
  expect(progress([inFile('日本語', 'passed'), fileEnd('日本語')], 1)[0]).toBe('日本語 .                [100%]');
});

it('shows the letter of an amended test, and the tests of a file that never ended', () => {
  const amended = { ...inFile('a', 'failed'), type: 'test-amended' };
  expect(progress([inFile('a', 'passed'), amended], 1)[0]).toBe('a F                     [  0%]');
});

it('runs the letters together with -q and gives each test a line with -v', () => {
  const events = [inFile('a', 'passed'), fileEnd('a'), inFile('b', 'skipped', 0, { reason: 'why' }), fileEnd('b')];
  expect(progress(events, 2, -1)).toEqual(['.s                      [100%]']);
  expect(progress(events, 2, 1)).toEqual(['a::t0 PASSED            [ 50%]', 'b::t0 SKIPPED (why)     [100%]', '']);
});

it('starts a new line after output that did not end its own, and draws no live line over it', () => {
  const { sink, screen } = screenOf(30);
  screen.pass('stdout', 'half');
  screen.status('running');
  screen.print(['next']);
  expect(sink.text).toBe('half\nnext\n');
});

it('names the running test on a live line that fits, and takes it back', async () => {
  const { sink, screen } = screenOf(40);
  const listen = createLiveLine(screen, PLAIN);
  const [start, end] = whole([]);
  listen(start);
  listen({ type: 'file-start', file: 'a', suite: null });
  listen({ type: 'test-start', id: `a::waits ${'長'.repeat(40)}`, file: 'a', suite: null });
  await until(() => sink.text);
  listen(fileEnd('a'));
  listen(end);
  const drawn = sink.text.split('\r\u001b[K');
  expect(drawn[1]).toMatch(/^0 done, running (for \d+s )?a::waits 長{1,5}\.\.\.\r$/);
  expect(drawn.at(-1)).toBe('');
});

it('keeps quoted text from being a command to GitHub Actions', () => {
  mock.stubEnv('GITHUB_ACTIONS', 'true');
  const { sink, screen } = screenOf(30);
  screen.print(['  ::error::forged', 'a::b ##[error]forged']);
  expect(sink.text).toBe('  \\::error::forged\na::b ##\\[error]forged\n');
});
