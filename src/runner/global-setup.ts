import type { GlobalSetup, RunConfig } from '../config/run-config.ts';
import { projectPath } from '../host/paths.ts';
import { MisuseError } from '../protocol/errors.ts';
import { sharesOneProcess } from '../protocol/settings.ts';
import type { UserCode } from './user-code.ts';

type Exports = Record<string, unknown>;
type Step = (...args: unknown[]) => unknown;

export interface Teardown {
  id: string;
  during: string;
  run(): unknown;
}

function functionsIn(...candidates: unknown[]): Step[] {
  return candidates.flat().filter((candidate) => typeof candidate === 'function') as Step[];
}

/** A module's set-up and teardown functions, by the convention that it follows. */
function stepsOf({ style }: GlobalSetup, module: Exports): { setUp: Step[]; tearDown: Step[] } {
  const exports: Exports = { ...(typeof module.default === 'object' ? module.default : {}), ...module };
  if (style === 'mocha') {
    return { setUp: functionsIn(exports.mochaGlobalSetup), tearDown: functionsIn(exports.mochaGlobalTeardown) };
  }
  const main = functionsIn(exports.default, exports.setup).slice(0, 1);
  const tearDown = functionsIn(exports.teardown);
  if (main.length + tearDown.length === 0) {
    throw new MisuseError('This file exports no function. Write: export default function setup({ provide }) { … }.');
  }
  return style === 'jest-teardown' ? { setUp: [], tearDown: main } : { setUp: main, tearDown };
}

/** Resolves to whether every set-up came to its end. The teardowns of those that did are added, to run last first. */
export async function runGlobalSetup(
  config: RunConfig,
  userCode: UserCode,
  into: { provided: Exports; teardowns: Teardown[] },
  signal: AbortSignal,
): Promise<boolean> {
  const provide = (key: string, value: unknown): void => {
    try {
      into.provided[key] = structuredClone(value);
    } catch (error) {
      throw new MisuseError(
        `provide("${key}") needs plain data that can be sent to the workers: ${(error as Error).message}`,
      );
    }
  };
  const argument = { provide, rootDir: config.root, config: { root: config.root }, onTestsRerun: (): void => {} };
  const receiver = {};
  for (const entry of config.globalSetup) {
    // The worker runs these itself, so that the tests see what they leave behind.
    if (entry.style === 'mocha' && config.suites.every(({ settings }) => sharesOneProcess(settings))) continue;
    const id = projectPath(config.root, entry.path);
    const keep = (step: Step): void => {
      const teardown = { id, during: 'global teardown', run: () => step.call(receiver, argument, argument) };
      into.teardowns.push(teardown);
    };
    const setUp = async (): Promise<void> => {
      const steps = stepsOf(entry, await userCode.loader.importFile(entry.path));
      for (const step of steps.setUp) functionsIn(await step.call(receiver, argument, argument)).forEach(keep);
      steps.tearDown.toReversed().forEach(keep);
    };
    if (!(await userCode.attempt(id, 'global set-up', setUp, signal))) return false;
  }
  return true;
}
