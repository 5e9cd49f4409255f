// What the `test` script of package.json tells Jest, over its config.
import type { Reading } from './options.ts';
import { scriptArguments } from './script.ts';

export const JEST_COMMAND = /^(jest(\.js)?|react-scripts|craco|react-app-rewired)$/;

const TEXTS = /^(rootDir|testEnvironment|preset|testRegex|testNamePattern|globalSetup|globalTeardown|testURL|timers)$/;
const LISTS = /^(roots|testMatch|\w+IgnorePatterns|setupFiles(AfterEnv)?|module(Paths|Directories|FileExtensions))$/;
const SWITCHES = /^((clear|reset|restore)Mocks|resetModules|automock|injectGlobals|passWithNoTests)$/;

/** The flags that decide which tests there are and how they end. Those about reports are left out. */
export function scriptedOptions({ project }: Reading): Record<string, unknown> {
  const words = scriptArguments(project.root, JEST_COMMAND)?.flatMap((word) => word.split(/(?<=^--[\w-]+)=/)) ?? [];
  const options: Record<string, unknown> = {};
  words.forEach((word, at) => {
    if (!word.startsWith('--')) return;
    const name =
      word === '--env' ? 'testEnvironment' : word.slice(2).replace(/-(\w)/g, (_, first) => first.toUpperCase());
    const end = words.findIndex((other, index) => index > at && other.startsWith('-'));
    const values = words.slice(at + 1, end < 0 ? undefined : end);
    if (TEXTS.test(name)) options[name] = values[0];
    else if (LISTS.test(name)) options[name] = [...((options[name] as string[]) ?? []), ...values];
    else if (SWITCHES.test(name)) options[name] = values[0] !== 'false';
    else if (name === 'testTimeout') options[name] = Number(values[0]);
    else if (name === 'runInBand') options.maxWorkers = 1;
  });
  return words.includes('-i') ? { ...options, maxWorkers: 1 } : options;
}
