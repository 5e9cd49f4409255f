import type { Matcher } from '../verdict.ts';
import { callMatchers } from './calls.ts';
import { contentMatchers } from './contents.ts';
import { toThrow } from './throws.ts';
import { valueMatchers } from './values.ts';

type SnapshotMatchers = typeof import('../snapshots/matchers.ts');

export const SNAPSHOT_MATCHERS = [
  'toMatchSnapshot',
  'toMatchInlineSnapshot',
  'toMatchFileSnapshot',
  'toThrowErrorMatchingSnapshot',
  'toThrowErrorMatchingInlineSnapshot',
] as const;

/** Jest's names before version 30, and those of sinon-chai that Vitest has. */
const ALIASES = {
  toThrowError: 'toThrow',
  matchSnapshot: 'toMatchSnapshot',
  toBeCalled: 'toHaveBeenCalled',
  toBeCalledTimes: 'toHaveBeenCalledTimes',
  toBeCalledWith: 'toHaveBeenCalledWith',
  lastCalledWith: 'toHaveBeenLastCalledWith',
  nthCalledWith: 'toHaveBeenNthCalledWith',
  toReturn: 'toHaveReturned',
  toReturnTimes: 'toHaveReturnedTimes',
  toReturnWith: 'toHaveReturnedWith',
  lastReturnedWith: 'toHaveLastReturnedWith',
  nthReturnedWith: 'toHaveNthReturnedWith',
  callCount: 'toHaveBeenCalledTimes',
  calledWith: 'toHaveBeenCalledWith',
  calledOnceWith: 'toHaveBeenCalledExactlyOnceWith',
  calledBefore: 'toHaveBeenCalledBefore',
  calledAfter: 'toHaveBeenCalledAfter',
  returned: 'toHaveReturned',
  returnedWith: 'toHaveReturnedWith',
  returnedTimes: 'toHaveReturnedTimes',
};

export const builtInMatchers: Record<string, Matcher> = {
  ...valueMatchers,
  ...contentMatchers,
  ...callMatchers,
  toThrow,
};

let snapshotMatchers: SnapshotMatchers | undefined;
for (const name of SNAPSHOT_MATCHERS) {
  builtInMatchers[name] = (subject, ...args) => {
    snapshotMatchers ??= require('../snapshots/matchers.ts') as SnapshotMatchers;
    return (snapshotMatchers[name] as Matcher)(subject, ...args);
  };
}
for (const [alias, name] of Object.entries(ALIASES)) builtInMatchers[alias] = builtInMatchers[name] as Matcher;
