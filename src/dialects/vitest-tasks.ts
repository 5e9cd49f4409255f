// What Vitest offers to libraries that make their own kind of `it`.
import { addTest, openCollection } from '../tree/collect.ts';
import { contextOf } from '../tree/context.ts';
import { currentAttempt } from '../tree/current.ts';
import type { FixtureSet } from '../tree/fixture-definitions.ts';
import { siteOf, type UserFunction } from '../tree/nodes.ts';
import { nodeOf, taskOf } from '../tree/task.ts';
import { trialOf } from '../tree/trial.ts';
import { collectorOf, vitestIt } from './dsl.ts';
import { readOptions, titleOf } from './options.ts';

interface TaskOptions {
  handler?: UserFunction;
  fixtures?: FixtureSet;
}

function task(name: unknown, { handler, fixtures, ...given }: TaskOptions = {}): object {
  const options = readOptions(given, openCollection('it()').warnings);
  const site = siteOf(task);
  return taskOf(addTest(titleOf(name), options, handler ? { fn: handler, site, fixtures } : null, site));
}

function getCurrentSuite(): object {
  const { scope } = openCollection('getCurrentSuite()');
  const suite = taskOf(scope);
  return { type: 'collector', name: scope.title, suite, file: suite.file, test: vitestIt, task };
}

function getCurrentTest(): object | undefined {
  const trial = trialOf(currentAttempt());
  return trial?.node.kind === 'test' ? (contextOf(trial).task as object) : undefined;
}

function getHooks(suite: object): Record<string, UserFunction[]> | undefined {
  const node = nodeOf(suite);
  if (!node || node.kind === 'test') return undefined;
  return Object.fromEntries(Object.entries(node.hooks).map(([name, hooks]) => [name, hooks.map(({ fn }) => fn)]));
}

export const suiteExports = { createTaskCollector: collectorOf, getCurrentSuite, getCurrentTest, getHooks };
