import { parseArguments } from '../../src/cli/arguments.ts';
import { loadConfig } from '../../src/config/load.ts';
import { UsageError } from '../../src/protocol/errors.ts';
import { discover } from '../../src/runner/discover.ts';
import { project } from './project.ts';

/** Empty files with these names. */
export const empty = (...names) => Object.fromEntries(names.map((name) => [name, '']));

/** A project whose config and test files are looked at in this process, with no run. */
export function inspected(files = {}) {
  const sample = project(files);

  function config(args = [], cwd = '.') {
    const { operands, flags } = parseArguments(args);
    return loadConfig({ cwd: sample.at(cwd), flags: { ...flags, targets: operands } });
  }

  const jobs = async (args, cwd) => discover(await config(args, cwd));
  const settings = async (args) => (await config(args)).suites[0].settings;

  /** Each job as `file`, or `suite: file`. */
  async function found(args, cwd) {
    return (await jobs(args, cwd)).map(({ suite, file }) => (suite.name ? `${suite.name}: ${file}` : file));
  }

  /** The message of the usage error that the config or the arguments give. */
  async function refusal(args) {
    const error = await jobs(args).then(
      () => new Error('nothing was refused'),
      (thrown) => thrown,
    );
    if (error instanceof UsageError) return error.message;
    throw error;
  }

  return { ...sample, config, settings, jobs, found, refusal };
}
