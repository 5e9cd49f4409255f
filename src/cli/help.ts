import { type Flag, FLAG_GROUPS } from './flag-table.ts';

const INTRODUCTION = `Usage: evergreen [command] [targets...] [flags]

Commands:
  run [targets...]            run the tests (the default)
  watch [targets...]          run them, then rerun what each save can affect
  list [targets...]           print their ids and run none
  bisect ID                   name the earlier tests that make this one fail
  report RUN.json             make any report from a saved JSON report
  merge SHARD.json...         make one report from those of the shards
  bundle -o FILE              pack the runner and the tests into one file

Targets:
  test/cart.test.ts           a file, a folder or a quoted glob
  test/cart.test.ts:21        the test or describe at that line
  'test/cart.test.ts::total'  a test or a describe, by its id
  cart                        the test files whose path has that word`;

const EXIT_CODES = `Exit codes: 0 all well; 1 a failure or an error; 3 Evergreen's own fault;
4 wrong usage or config; 5 no test; 130 and 143 after SIGINT and SIGTERM.`;

const COLUMN = 28;

function describeFlag({ names, value, optional, help }: Flag): string {
  const shown = (names.split(' | ')[0] as string).replaceAll(' ', ', ');
  const usage = value === undefined ? shown : optional ? `${shown}[=${value}]` : `${shown} ${value}`;
  return `  ${usage.padEnd(COLUMN - 1)} ${help}`;
}

export function helpText(): string {
  const groups = Object.entries(FLAG_GROUPS).map(([title, flags]) =>
    [`${title}:`, ...flags.filter((flag) => flag.help !== null).map(describeFlag)].join('\n'),
  );
  return `${[INTRODUCTION, ...groups, EXIT_CODES].join('\n\n')}\n`;
}
