import type { Flags } from '../config/flags.ts';
import { loadConfig } from '../config/load.ts';
import type { RunConfig } from '../config/run-config.ts';
import { BUNDLE_DIR } from '../host/installation.ts';
import { reserveStdout } from '../host/stdout.ts';
import { nearest } from '../host/suggest.ts';
import { UsageError } from '../protocol/errors.ts';
import { prestartWorker } from '../runner/pool.ts';
import { type Command, COMMANDS, type Invocation } from './arguments.ts';
import { abortOnSignals, exitOnSignals } from './lifetime.ts';

function chooseCommand({ command, flags }: Invocation): Command {
  const implied = flags.list ? 'list' : flags.watch ? 'watch' : null;
  if (command === null || command === 'run') return implied ?? 'run';
  if (implied && implied !== command) {
    throw new UsageError(`${flags.list ? '--collect-only' : '--watch'} does not go with the ${command} command.`);
  }
  return command;
}

function checkUsage(command: Command, { operands, flags }: Invocation): void {
  const refusals: [unknown, string][] = [
    [command === 'bisect' && operands.length === 0, "bisect needs a test's id: evergreen bisect 'a.test.ts::adds'"],
    [command === 'report' && operands.length === 0, 'report needs a JSON report: evergreen report RUN.json'],
    [
      command === 'merge' && operands.length === 0,
      "merge needs the shards' JSON reports: evergreen merge shard-*.json",
    ],
    [
      command !== 'bundle' && flags.output,
      '--output is for the bundle command. For a report, use --reporter NAME=PATH.',
    ],
    [command !== 'bundle' && flags.pack, '--pack is for the bundle command.'],
    [flags.timings && !flags.shard, '--timings balances shards, so it needs --shard I/N.'],
    [flags.invert && flags.grep === undefined, '--invert needs --grep REGEX.'],
    [flags.affected && flags.changed, 'use either --affected or --changed, not both.'],
    [flags.stepwise && (flags.lastFailed || flags.failedFirst), 'use either --stepwise or --lf and --ff, not both.'],
  ];
  const refusal = refusals.find(([applies]) => applies);
  if (refusal) throw new UsageError(refusal[1]);
}

/** A first word that is nearly a command, and that no test file's path has, was meant as that command. */
async function checkFirstWord(word: string | undefined, config: RunConfig): Promise<void> {
  const meant = word !== undefined && /^[a-z]+$/i.test(word) ? nearest(word, COMMANDS) : undefined;
  if (!meant) return;
  const { discover } = await import('../runner/discover.ts');
  if ((await discover({ ...config, targets: [word as string], warnings: [] })).length > 0) return;
  throw new UsageError(`"${word}" is no command, and no test file's path has it. Did you mean "evergreen ${meant}"?`);
}

export async function runCommand(invocation: Invocation): Promise<number> {
  const command = chooseCommand(invocation);
  checkUsage(command, invocation);
  const { operands } = invocation;
  const readsReports = command === 'report' || command === 'merge';
  if (!readsReports && command !== 'bundle' && !invocation.flags.inspect) prestartWorker();

  const cwd = process.cwd();
  const targets = readsReports ? [] : operands.slice(command === 'bisect' ? 1 : 0);
  const flags: Flags = { ...invocation.flags, targets, watch: command === 'watch' };
  // Saved reports say for themselves whether they hold coverage.
  if (readsReports) flags.coverage ??= true;
  const load = async (): Promise<RunConfig> =>
    BUNDLE_DIR === null
      ? loadConfig({ cwd, flags, isReadOnly: readsReports })
      : (await import('../bundle/packed-config.ts')).loadPackedConfig(BUNDLE_DIR, command, flags);
  if (command === 'watch' && BUNDLE_DIR === null) return (await import('../watch/watch.ts')).watch(load);

  // Until the config is read, it is not known whether stdout is for a document.
  const releaseStdout = reserveStdout();
  const config = await load();
  const printsDocument = config.reporters.some(({ use, path }) => path === null && (use === 'json' || use === 'junit'));
  if (command === 'bisect' || !(printsDocument || command === 'list')) releaseStdout();
  if (invocation.command === null) await checkFirstWord(operands[0], config);
  if (command === 'run') {
    const { runTests } = await import('../runner/run.ts');
    return (await runTests(config, { signal: abortOnSignals() })).exitCode;
  }
  exitOnSignals();
  if (command === 'bisect') return (await import('../runner/bisect.ts')).bisect(config, operands[0] as string);
  if (command === 'report') return (await import('./report.ts')).reportCommand(operands, config);
  if (command === 'merge') return (await import('./merge.ts')).mergeCommand(operands, config);
  if (command === 'list') return (await import('./list.ts')).listCommand(config);
  return (await import('../bundle/bundle.ts')).bundleCommand(config, flags);
}
