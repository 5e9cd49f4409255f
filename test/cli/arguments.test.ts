import fs from 'node:fs';
import path from 'node:path';
import { expect, it } from 'evergreen-test';
import { parseArguments } from '../../src/cli/arguments.ts';
import { FLAG_GROUPS } from '../../src/cli/flag-table.ts';
import { REPO } from '../support/project.ts';

const parse = (line) => parseArguments(line.split(' '));

it.each([
  ['-xvs', { maxFail: 1, verbosity: 1, capture: false }],
  ['-vv -q', { verbosity: 1 }],
  ['-rA --tb=short', { summary: 'A', traceback: 'short' }],
  ['-xr fE --tb line', { maxFail: 1, summary: 'fE', traceback: 'line' }],
  ['-lkcart', { locals: true, keyword: { op: 'word', word: 'cart' } }],
  ['--maxfail=3 --durations=0', { maxFail: 3, durations: 0 }],
  ['--bail', { maxFail: 1 }],
  ['--bail 2', { maxFail: 2 }],
  ['--runInBand --testTimeout=100 --updateSnapshot', { workers: 1, timeout: 100, update: true }],
  ['--maxWorkers=3 --passWithNoTests --ci', { workers: 3, passWithNoTests: true, ci: true }],
  [
    '--watchAll=false --no-globals --no-color --no-isolate',
    { watch: false, globals: false, color: 'never', isolate: 'none' },
  ],
  ['--color --timeout 2s', { color: 'always', timeout: 2000 }],
  ['--isolate process --seed -5', { isolate: 'process', seed: -5 }],
  ['--reporter terminal --reporter=json=a=b.json', { reporters: ['terminal', 'json=a=b.json'] }],
  ['--suite api,ui --suite e2e', { suites: ['api', 'ui', 'e2e'] }],
  ['--changed --shard 2/8', { changed: 'HEAD', shard: { index: 2, count: 8 } }],
  ['--changed origin/main', { changed: 'origin/main' }],
  ['--env=jsdom --env A=b', { environment: 'jsdom', env: ['A=b'] }],
  ['--coverage.thresholds.lines=80 --coverage-threshold 70', { coverageThresholds: ['lines=80', '70'] }],
])('reads %s', (line, flags) => {
  expect(parse(line)).toEqual({ command: null, operands: [], flags });
});

it('takes only the first word for a command, wherever the flags are', () => {
  expect(parse('-v list run')).toMatchObject({ command: 'list', operands: ['run'] });
  expect(parse('cart watch')).toMatchObject({ command: null, operands: ['cart', 'watch'] });
  expect(parse('-- list -x')).toEqual({ command: null, operands: ['list', '-x'], flags: {} });
});

it('leaves a target to be one after a flag whose value is optional', () => {
  expect(parse('--bail a --color b --inspect-brk c --changed package.json').operands).toEqual([
    'a',
    'b',
    'c',
    'package.json',
  ]);
});

it.each([
  ['--wrokers 2', 'unknown flag --wrokers. Did you mean --workers?'],
  ['--max-fail=1', 'Did you mean --maxfail?'],
  ['--shufle', 'Did you mean --shuffle?'],
  ['--inspect', 'Did you mean --inspect-brk?'],
  ['-workers 2', 'unknown flag -workers. Did you mean --workers?'],
  ['--zzzzzz', 'unknown flag --zzzzzz. See evergreen --help.'],
  ['-xz', 'unknown flag -xz.'],
  ['--no-workers', 'unknown flag --no-workers.'],
  ['--tb=shrot', '--tb: "shrot" is not allowed. Did you mean "short"?'],
  ['--dialect ava', 'Use evergreen, vitest, jest or mocha.'],
  ['--workers 0', '--workers: expected a number from 1'],
  ['--timeout soon', '--timeout: expected milliseconds'],
  ['--retry -1', '--retry: expected a whole number, not "-1"'],
  ['--shard 3/2', '--shard: expected INDEX/COUNT'],
  ['-rz', '-r: expected some of the letters'],
  ['-k', '-k needs a value'],
  ['--reporter --ci', '--reporter needs a value'],
  ['-k (a', '-k: at column 3'],
  ['-t (', '-t: "(" is not a valid regular expression'],
  ['--coverage-threshold line=80', 'Did you mean "lines"?'],
])('refuses %s', (line, message) => {
  expect(() => parse(line)).toThrow(message);
});

it('has every flag once, and in the docs', () => {
  const names = Object.values(FLAG_GROUPS).flatMap((flags) => flags.flatMap((flag) => flag.names.split(/[ |]+/)));
  const documented = fs.readFileSync(path.join(REPO, 'docs/cli.md'), 'utf8').match(/(?<=`)--?[\w.-]+/g);
  const plain = (name) => (name.length > 2 ? name.replace(/[.-]/g, '').toLowerCase() : name);
  expect(names).toEqual([...new Set(names)]);
  expect(names.filter((name) => !documented.map(plain).includes(plain(name)))).toEqual([]);
});
