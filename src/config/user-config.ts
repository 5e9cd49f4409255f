import type { InferInput } from 'valibot';
import type { Reporter } from '../protocol/events.ts';
import type { Plugin } from '../protocol/plugins.ts';
import type { userConfigSchema } from './schema.ts';

type Same<A, B> = [A, keyof A] extends [B, keyof B] ? ([keyof B] extends [keyof A] ? true : false) : false;

type Plain<T> = T extends RegExp | (() => unknown)
  ? T
  : true extends Same<T, Plugin> | Same<T, Reporter>
    ? T
    : T extends object
      ? { [K in keyof T]: Plain<T[K]> }
      : T;

declare function written(): Plain<InferInput<typeof userConfigSchema>>;

// The compiler spells out an inferred type in the declaration file, so the published one needs no schema library.
// Only types are ever imported from here.
const config = written();

/** The object of `evergreen.config.*`, and the argument of `run` and `collect`. */
export type UserConfig = typeof config;
