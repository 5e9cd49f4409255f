import type { Phase } from '../protocol/failure.ts';
import type { CapturedOutput, Stream } from '../protocol/results.ts';

/** Of one test's output, this many characters are kept from the start, and as many from the end. */
export const KEPT_OUTPUT = 250_000;

export interface OutputBuffer {
  head: CapturedOutput[];
  headLength: number;
  tail: CapturedOutput[];
  tailLength: number;
  /** How many characters were left out between the two. */
  dropped: number;
}

export function createOutputBuffer(): OutputBuffer {
  return { head: [], headLength: 0, tail: [], tailLength: 0, dropped: 0 };
}

function append(chunks: CapturedOutput[], phase: Phase, stream: Stream, text: string): void {
  const last = chunks.at(-1);
  if (last?.phase === phase && last.stream === stream) last.text += text;
  else chunks.push({ phase, stream, text });
}

/** A slice would keep the whole of a huge string alive. */
function copyOf(text: string): string {
  return Buffer.from(text).toString();
}

/** Lets go of the oldest pieces that are not needed. Nothing is joined or copied, since a flood does this often. */
function dropOldest(buffer: OutputBuffer): void {
  let count = 0;
  for (const { text } of buffer.tail) {
    if (buffer.tailLength - text.length < KEPT_OUTPUT) break;
    buffer.tailLength -= text.length;
    buffer.dropped += text.length;
    count++;
  }
  buffer.tail = buffer.tail.slice(count);
}

/** Cuts the tail to its limit exactly, and joins its pieces. */
export function trimTail(buffer: OutputBuffer): void {
  dropOldest(buffer);
  const excess = Math.max(0, buffer.tailLength - KEPT_OUTPUT);
  const pieces = buffer.tail;
  buffer.tail = [];
  buffer.dropped += excess;
  buffer.tailLength -= excess;
  pieces.forEach(({ phase, stream, text }, index) =>
    append(buffer.tail, phase, stream, index === 0 && excess > 0 ? copyOf(text.slice(excess)) : text),
  );
}

/** Gives the part of the text that went into the head. */
export function addOutput(buffer: OutputBuffer, phase: Phase, stream: Stream, text: string): string {
  const room = KEPT_OUTPUT - buffer.headLength;
  const first = text.length <= room ? text : copyOf(text.slice(0, room));
  if (first) append(buffer.head, phase, stream, first);
  buffer.headLength += first.length;
  if (text.length > room) {
    buffer.tail.push({ phase, stream, text: text.slice(room) });
    buffer.tailLength += text.length - room;
    if (buffer.tailLength > 2 * KEPT_OUTPUT) dropOldest(buffer);
  }
  return first;
}

export function capturedOf(buffer: OutputBuffer): CapturedOutput[] {
  trimTail(buffer);
  const chunks = buffer.head.map((chunk) => ({ ...chunk }));
  buffer.tail.forEach(({ phase, stream, text }, index) => {
    const cut = index === 0 && buffer.dropped > 0 ? `\n… output cut: ${buffer.dropped} characters left out …\n` : '';
    append(chunks, phase, stream, cut + text);
  });
  return chunks;
}
