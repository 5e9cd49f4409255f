// Credits what is printed to the test that printed it.
import { StringDecoder } from 'node:string_decoder';
import { addOutput, createOutputBuffer, trimTail, type OutputBuffer } from '../host/output-buffer.ts';
import { queueMicrotask } from '../host/originals.ts';
import type { Phase } from '../protocol/failure.ts';
import type { Subject } from '../protocol/messages.ts';
import type { Stream } from '../protocol/results.ts';
import { originAttempt } from '../tree/current.ts';
import { queue, send } from './channel.ts';

const buffers = new Map<object, { subject: Subject; buffer: OutputBuffer }>();

/**
 * The start of the output goes out at once, so that it survives a crash. What is beyond the limit waits here, where
 * only its end is kept, and a flood costs no more than its printing.
 */
export function sendOutput(owner: object, subject: Subject, phase: Phase, stream: Stream, whole: string): void {
  let entry = buffers.get(owner);
  if (!entry) buffers.set(owner, (entry = { subject, buffer: createOutputBuffer() }));
  const text = addOutput(entry.buffer, phase, stream, whole);
  if (text) send({ type: 'output', subject, phase, stream, text });
}

/** Sends the end of a long output: of one owner, or of all. */
export function flushOutput(owner?: object): void {
  for (const key of owner ? [owner] : [...buffers.keys()]) {
    const entry = buffers.get(key);
    if (!entry) continue;
    buffers.delete(key);
    const { subject, buffer } = entry;
    trimTail(buffer);
    buffer.tail.forEach((chunk, index) =>
      queue({ type: 'output', subject, ...chunk, dropped: index === 0 ? buffer.dropped : 0 }),
    );
  }
}

export function captureStreams(outsideTests: (stream: Stream, text: string) => void): void {
  for (const name of ['stdout', 'stderr'] as const) {
    const decoder = new StringDecoder();
    process[name].write = function write(chunk: string | Uint8Array, ...rest: unknown[]): boolean {
      const [encoding] = rest;
      const isEncoded = typeof chunk === 'string' && typeof encoding === 'string' && !/^utf-?8$/i.test(encoding);
      const data = isEncoded ? Buffer.from(chunk, encoding as BufferEncoding) : chunk;
      const text = typeof data === 'string' ? data : decoder.write(data as Buffer);
      const attempt = originAttempt();
      if (attempt) attempt.write(name, text);
      else outsideTests(name, text);
      const callback = rest[rest.length - 1];
      if (typeof callback === 'function') scheduleCallback(callback as () => void);
      return true;
    };
  }
}

let waiting: { callback: () => void; times: number } | null = null;

/** The console passes the same callback with every line; counting them keeps a printing loop from filling the heap. */
function scheduleCallback(callback: (error?: null) => void): void {
  if (waiting?.callback === callback) {
    waiting.times++;
    return;
  }
  const entry = (waiting = { callback, times: 1 });
  queueMicrotask(() => {
    if (waiting === entry) waiting = null;
    while (entry.times-- > 0) callback(null);
  });
}
