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

export function trimTail(buffer: OutputBuffer): void {
  let excess = buffer.tailLength - KEPT_OUTPUT;
  if (excess <= 0) return;
  buffer.dropped += excess;
  buffer.tailLength = KEPT_OUTPUT;
  buffer.tail = buffer.tail.filter((chunk) => {
    const cut = Math.min(excess, chunk.text.length);
    excess -= cut;
    if (cut > 0) chunk.text = copyOf(chunk.text.slice(cut));
    return chunk.text !== '';
  });
}

/** Gives the part of the text that went into the head. */
export function addOutput(buffer: OutputBuffer, phase: Phase, stream: Stream, text: string): string {
  const room = KEPT_OUTPUT - buffer.headLength;
  const first = text.length <= room ? text : copyOf(text.slice(0, room));
  if (first) append(buffer.head, phase, stream, first);
  buffer.headLength += first.length;
  if (text.length > room) {
    append(buffer.tail, phase, stream, text.slice(room));
    buffer.tailLength += text.length - room;
    if (buffer.tailLength > 8 * KEPT_OUTPUT) trimTail(buffer);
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
