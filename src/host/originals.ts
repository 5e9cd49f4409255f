// Tests replace clocks, timers, `JSON` and `fs`. Evergreen keeps what they were at start-up.
import nodeFs from 'node:fs';

export const { setTimeout, clearTimeout, setInterval, clearInterval, setImmediate, queueMicrotask } = globalThis;
export const { parse: parseJson, stringify: stringifyJson } = JSON;
export const RealDate: DateConstructor = Date;
export const exit: (code: number) => never = process.exit.bind(process);

const { hrtime } = process;

/** Milliseconds on a clock that only goes forwards. */
export function now(): number {
  const time = hrtime();
  return time[0] * 1e3 + time[1] / 1e6;
}

export const fs = {
  closeSync: nodeFs.closeSync,
  existsSync: nodeFs.existsSync,
  mkdirSync: nodeFs.mkdirSync,
  mkdtempSync: nodeFs.mkdtempSync,
  openSync: nodeFs.openSync,
  fstatSync: nodeFs.fstatSync,
  lstatSync: nodeFs.lstatSync,
  readSync: nodeFs.readSync,
  readdirSync: nodeFs.readdirSync,
  realpathSync: nodeFs.realpathSync.native,
  renameSync: nodeFs.renameSync,
  rmSync: nodeFs.rmSync,
  statSync: nodeFs.statSync,
  unlinkSync: nodeFs.unlinkSync,
  writeSync: nodeFs.writeSync,
  fchmodSync: nodeFs.fchmodSync,
};
