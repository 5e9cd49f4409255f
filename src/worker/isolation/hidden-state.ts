// State that no property shows: it is behind a getter and a setter, or was left with Node by a call.
import { isLasting } from '../../tree/current.ts';
import { append, each, is } from './primordials.ts';

interface Setting {
  read(): unknown;
  write(value: unknown): void;
  value: unknown;
}

const settings: Setting[] = [];
const resets: (() => void)[] = [];
let undos: (() => void)[] = [];
let irreversible: string | null = null;

export function guardSetting<T>(read: () => T, write: (value: T) => void): void {
  append(settings, { read, write, value: read() });
}

export function afterEveryFile(reset: () => void): void {
  append(resets, reset);
}

export function afterThisFile(undo: () => void): void {
  if (!isLasting()) append(undos, undo);
}

export function cannotUndo(what: string): void {
  if (!isLasting()) irreversible ??= what;
}

/** Returns a function that accepts the settings changed since this call. */
export function markSettings(): () => void {
  const accepts: (() => void)[] = [];
  each(settings, (setting) => {
    const before = setting.read();
    append(accepts, () => {
      const after = setting.read();
      if (!is(before, after)) setting.value = after;
    });
  });
  return () => each(accepts, (accept) => accept());
}

/** For files that share everything. */
export function forgetHiddenState(): void {
  undos = [];
  irreversible = null;
}

/** Gives what could not be undone. */
export function restoreHiddenState(): string | null {
  for (const undo of undos.splice(0).toReversed()) undo();
  for (const { read, write, value } of settings) if (!is(read(), value)) write(value);
  for (const reset of resets) reset();
  return irreversible;
}
