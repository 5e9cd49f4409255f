import { parseExpression } from '../config/expression.ts';
import type { Flags } from '../config/flags.ts';
import { escapePattern } from '../config/patterns.ts';
import * as read from './flag-values.ts';

export interface Flag {
  /** Long names are in kebab case, and camel case is taken for them. `--help` shows those before a `|`. */
  names: string;
  /** What `--help` calls its value. A switch has none. */
  value?: string;
  /** Makes the value optional: what it is when left out, and which next argument is taken for it without `=`. */
  optional?: { otherwise: string; takes(next: string): boolean };
  /** Null for another runner's flag that `--help` does not list. */
  help: string | null;
  /** A switch is given `true` or `false`. Lists are added to those of earlier flags. */
  read(value: string, sofar: Flags): Flags;
}

type SwitchKey = { [K in keyof Flags]-?: boolean extends Flags[K] ? K : never }[keyof Flags];

function valued<K extends keyof Flags>(
  usage: string,
  key: K,
  reader: (text: string) => Flags[K],
  help: Flag['help'],
): Flag {
  const [names, value] = usage.split(': ') as [string, string];
  return { names, value, help, read: (text) => ({ [key]: reader(text) }) };
}

function toggle(names: string, key: SwitchKey, help: Flag['help']): Flag {
  return { names, help, read: (text) => ({ [key]: read.onOrOff(text) }) };
}

function shorthand(names: string, effect: (sofar: Flags) => Flags, help: Flag['help']): Flag {
  return { names, help, read: (text, sofar) => (read.onOrOff(text) ? effect(sofar) : {}) };
}

function optional(flag: Flag, otherwise: string, takes: (next: string) => boolean): Flag {
  return { ...flag, optional: { otherwise, takes } };
}

function isolation(text: string): Flags['isolate'] {
  return text === 'false' ? 'none' : text === 'true' ? 'restore' : read.choice('restore', 'process', 'none')(text);
}

function color(text: string): Flags['color'] {
  if (/^(true|yes)$/.test(text)) return 'always';
  return /^(false|no)$/.test(text) ? 'never' : read.choice('auto', 'always', 'never')(text);
}

/** `--changed cart.test.ts` names a test, and `--changed main` a ref. */
function isRef(next: string): boolean {
  const { existsSync } = require('node:fs') as typeof import('node:fs');
  return !next.includes('::') && !existsSync(next);
}

const traceback = read.choice('auto', 'long', 'short', 'line', 'native', 'no');
const dialect = read.choice('evergreen', 'vitest', 'jest', 'mocha');

// prettier-ignore
export const FLAG_GROUPS: Record<string, Flag[]> = {
  'Choosing tests': [
    valued('-k: EXPR', 'keyword', parseExpression, 'by words of the id: "cart and not (slow or \'two words\')"'),
    valued('-m: EXPR', 'tags', parseExpression, 'by tags, with and, or, not and brackets'),
    valued('-t --grep | -g --test-name-pattern: REGEX', 'grep', read.pattern, 'by the describes\' and the test\'s titles'),
    valued('--fgrep: TEXT', 'grep', escapePattern, null),
    toggle('--invert', 'invert', 'the tests that -t does not match'),
    valued('--suite | --project --select-projects: NAME', 'suites', read.commaList, 'only these suites or projects'),
    valued('--include: GLOB', 'include', read.one, 'test files, in place of the configured patterns'),
    valued('--exclude | --ignore: GLOB', 'exclude', read.one, 'leave these files out too'),
    toggle('--recursive', 'recursive', null),
    toggle('--lf --last-failed | --only-failures', 'lastFailed', 'only the tests that failed last time'),
    toggle('--ff --failed-first', 'failedFirst', 'those tests first, then the others'),
    toggle('--sw --stepwise', 'stepwise', 'stop at a failure, and go on from it next time'),
    toggle('--affected', 'affected', 'files affected by changes since they last passed'),
    optional(valued('--changed | --changed-since --only-changed: REF', 'changed', read.text, 'files that import what git says changed (HEAD)'), 'HEAD', isRef),
    valued('--shard: I/N', 'shard', read.shard, 'one share of the files'),
    valued('--timings: RUN.json', 'timings', read.text, 'balance the shards by an earlier run'),
    toggle('--pass-with-no-tests', 'passWithNoTests', 'exit 0, not 5, when there is no test'),
    toggle('--allow-only', 'allowOnly', 'accept .only under CI'),
    toggle('--collect-only | --co', 'list', null),
  ],
  Running: [
    valued('--workers | -n -j -w --max-workers --jobs: N', 'workers', read.workers, 'a number, 50% or auto (one for each core)'),
    shorthand('--run-in-band | -i --no-file-parallelism', () => ({ workers: 1 }), null),
    toggle('--parallel', 'parallel', null),
    optional(valued('--isolate: MODE', 'isolate', isolation, 'between files: restore (default), process or none'), 'true', (next) => /^(restore|process|none)$/.test(next)),
    shorthand('-x --exitfirst', () => ({ maxFail: 1 }), 'stop at the first failure'),
    valued('--maxfail: N', 'maxFail', read.count, 'stop after N failures'),
    optional(valued('--bail | -b: N', 'maxFail', read.count, null), '1', (next) => /^\d+$/.test(next)),
    valued('--timeout | --test-timeout: MS', 'timeout', read.duration, 'for each test (5000); 0 for none'),
    valued('--hook-timeout: MS', 'hookTimeout', read.duration, 'for each hook'),
    valued('--timeout-total: MS', 'timeoutTotal', read.duration, 'for the whole run'),
    valued('--retry | --retries: N', 'retry', read.count, 'try a failed test up to N more times'),
    toggle('--shuffle | --randomize --sequence-shuffle', 'shuffle', 'run in a random order, and print its seed'),
    valued('--seed | --sequence-seed: N', 'seed', read.seed, 'shuffle into the order of that seed'),
    toggle('-u --update | --update-snapshot --update-snapshots', 'update', 'rewrite the snapshots that differ'),
    toggle('--ci', 'ci', 'behave as under CI: write no snapshot, refuse .only'),
    toggle('--watch | --watch-all', 'watch', 'the same as the watch command'),
    shorthand('--run', () => ({ watch: false }), null),
    toggle('--detect-leaks | --detect-open-handles', 'detectLeaks', 'say where each handle left open was made'),
    optional(valued('--inspect-brk: [HOST:]PORT', 'inspect', read.address, 'wait for a debugger; one worker, no timeouts'), '127.0.0.1:9229', () => false),
    // Evergreen always ends once the tests have, and always holds back what passing tests print.
    shorthand('--force-exit --exit --silent', () => ({}), null),
  ],
  Reporting: [
    valued('--reporter | --reporters -R: NAME[=PATH]', 'reporters', read.one, 'terminal, json, junit, html, github or ./module.ts'),
    shorthand('--json', () => ({ reporters: ['json'] }), null),
    shorthand('-v --verbose', ({ verbosity = 0 }) => ({ verbosity: verbosity + 1 }), 'a line for each test; -vv cuts less'),
    shorthand('-q --quiet', ({ verbosity = 0 }) => ({ verbosity: verbosity - 1 }), 'say less'),
    shorthand('-s', () => ({ capture: false }), 'let the tests\' output through'),
    valued('--capture: HOW', 'capture', (text) => read.choice('fd', 'sys', 'no')(text) !== 'no', null),
    toggle('-l --showlocals | --show-locals --locals', 'locals', 'list the variables of a failing test'),
    valued('--tb: STYLE', 'traceback', traceback, 'auto, long, short, line, native or no'),
    toggle('--full-trace', 'fullTrace', 'show the frames of Node and dependencies too'),
    valued('-r: LETTERS', 'summary', read.summaryLetters, 'what the short summary lists (fE); a or A for all'),
    valued('--durations: N', 'durations', read.count, 'list the N slowest tests; 0 for all'),
    optional(valued('--color | --colors: WHEN', 'color', color, 'auto, always or never'), 'always', (next) => /^(auto|always|never|yes|no)$/.test(next)),
    valued('--assert: MODE', 'explain', (text) => read.choice('rewrite', 'plain')(text) === 'rewrite', 'plain leaves assertions as they are written'),
    toggle('--profile', 'profile', 'show where the time went, and the slowest imports'),
  ],
  Coverage: [
    toggle('--coverage | --coverage-enabled --collect-coverage', 'coverage', 'measure lines, branches and functions'),
    valued('--coverage-directory | --coverage-dir --coverage-reports-directory: DIR', 'coverageDirectory', read.text, 'where the reports go (coverage)'),
    valued('--coverage-reporter | --coverage-reporters: NAME', 'coverageReporters', read.commaList, 'in place of text, lcov and html'),
    valued('--coverage-include | --collect-coverage-from: GLOB', 'coverageInclude', read.one, 'the files to measure'),
    valued('--coverage-exclude: GLOB', 'coverageExclude', read.one, 'files not to measure'),
    valued('--coverage-threshold | --coverage-thresholds: N', 'coverageThresholds', read.thresholds, 'fail below it: 80, or lines=80,branches=70'),
  ],
  'The project': [
    valued('-c --config: FILE', 'config', read.text, 'Evergreen\'s config, or Vitest\'s, Jest\'s or Mocha\'s'),
    valued('--root | --root-dir --rootdir: DIR', 'root', read.text, 'the project\'s folder'),
    valued('--dialect: NAME', 'dialect', dialect, 'evergreen, vitest, jest or mocha'),
    toggle('--strict', 'strict', 'fail what the other runner would let pass'),
    valued('--environment | --test-environment: NAME', 'environment', read.text, 'node, jsdom or happy-dom'),
    valued('--setup-file | --setup-files --require: FILE', 'setupFiles', read.one, 'run before each test file'),
    toggle('--globals', 'globals', '--no-globals: describe, it and expect need importing'),
    valued('--conditions | -C: NAME', 'conditions', read.commaList, 'for the exports and imports of package.json'),
    valued('--alias: NAME=PATH', 'alias', read.pair, 'resolve an import elsewhere'),
    valued('--define: NAME=CODE', 'define', read.pair, 'replace an expression while compiling'),
    {
      ...valued('--env: NAME=VALUE', 'env', read.pair, 'set a variable for the tests'),
      read: (text) => (/^(node|jsdom|happy-dom)$/.test(text) ? { environment: text } : { env: read.pair(text) }),
    },
    valued('--keep-loaded: PACKAGE', 'keepLoaded', read.one, 'evaluate it once for each worker'),
    toggle('--cache', 'cache', '--no-cache: compile everything afresh'),
    valued('-o --output: FILE', 'output', read.text, 'where bundle writes (tests.cjs)'),
    valued('--pack: GLOB', 'pack', read.one, 'further files or folders for bundle to take'),
    toggle('-h --help', 'help', 'print this'),
    toggle('-V --version', 'version', 'print the version'),
  ],
};
