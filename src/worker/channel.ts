// The worker's side of the pipes. Writes are synchronous, so the main process knows what runs before it can spin.
import { Socket } from 'node:net';
import { writeAll } from '../host/files.ts';
import { readLines } from '../host/lines.ts';
import { exit, parseJson, setInterval, stringifyJson } from '../host/originals.ts';
import { HEARTBEAT_MS, TO_MAIN_FD, TO_WORKER_FD, type ToMain, type ToWorker } from '../protocol/messages.ts';

const MAX_QUEUED = 64 * 1024;
const ObjectPrototype = Object.prototype;
const ArrayPrototype = Array.prototype;
const { defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect;

let queued = '';
let isBeating = false;

/** A test may have given every object or array a `toJSON`, which must not be asked. */
function serialize(message: ToMain): string {
  if (!('toJSON' in ArrayPrototype)) return stringifyJson(message);
  const owners = [ObjectPrototype, ArrayPrototype];
  const saved = owners.map((owner) => getOwnPropertyDescriptor(owner, 'toJSON'));
  for (const owner of owners) deleteProperty(owner, 'toJSON');
  const text = stringifyJson(message);
  owners.forEach((owner, index) => saved[index] && defineProperty(owner, 'toJSON', saved[index]));
  return text;
}

/** Holds the message until the next `send`. */
export function queue(message: ToMain): void {
  queued += `${serialize(message)}\n`;
  if (queued.length > MAX_QUEUED) flush();
}

function flush(): void {
  const text = queued;
  queued = '';
  try {
    writeAll(TO_MAIN_FD, text);
  } catch {
    // Nobody is left to tell.
    exit(1);
  }
}

export function send(message: ToMain): void {
  queue(message);
  flush();
}

/** Runs Evergreen's own slow work, which the watchdog must not take for a test that spins. */
export function whileBusy<T>(work: () => T): T {
  send({ type: 'busy' });
  try {
    return work();
  } finally {
    send({ type: 'alive' });
  }
}

export function setBeating(on: boolean): void {
  isBeating = on;
}

export function listen(onMessage: (message: ToWorker) => void): void {
  const socket = new Socket({ fd: TO_WORKER_FD, readable: true, writable: false });
  readLines(socket, (line) => onMessage(parseJson(line) as ToWorker));
  socket.on('close', () => exit(1));
  socket.on('error', () => exit(1));
  setInterval(() => isBeating && send({ type: 'alive', isBeat: true }), HEARTBEAT_MS).unref();
}
