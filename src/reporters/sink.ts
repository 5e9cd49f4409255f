import { writeAtomic } from '../host/files.ts';
import { writeThrough } from '../host/stdout.ts';
import type { Stream } from '../protocol/results.ts';

/** Where a reporter's text goes. */
export interface Sink {
  /** The terminal behind it, if there is one. */
  tty: { columns: number } | null;
  write(text: string): void;
  /** A promise while the reader is behind, so that a slow pipe does not fill the heap. */
  ready(): Promise<void> | undefined;
  /** Resolves when all is written. Throws if any of it could not be, unless the reader had gone. */
  finish(): Promise<void>;
}

const READER_GONE = new Set(['EPIPE', 'EOF', 'ECONNRESET', 'ERR_STREAM_DESTROYED']);
const BATCH_LENGTH = 64 * 1024;

function cannotWrite(place: string, cause: unknown): Error {
  return new Error(`cannot write the report to ${place}: ${(cause as Error).message}`, { cause });
}

export function streamSink(name: Stream): Sink {
  const stream = process[name];
  let fault: NodeJS.ErrnoException | undefined;
  let written = Promise.resolve();

  function fail(error: Error): void {
    // The stream is about to emit this too, which with no listener would end the process.
    if (!fault && stream.listenerCount('error') === 0) stream.once('error', () => {});
    fault ??= error;
  }

  return {
    tty: stream.isTTY ? stream : null,
    write(text) {
      if (fault || text === '') return;
      written = new Promise((resolve) => {
        writeThrough(stream, text, (error) => {
          if (error) fail(error);
          resolve();
        });
      });
    },
    ready: () => (stream.writableNeedDrain && !fault ? written : undefined),
    async finish() {
      await written;
      if (fault && !READER_GONE.has(fault.code ?? '')) throw cannotWrite(name, fault);
    },
  };
}

function* batches(parts: Iterable<string>): Iterable<string> {
  let batch = '';
  for (const part of parts) {
    batch += part;
    if (batch.length < BATCH_LENGTH) continue;
    yield batch;
    batch = '';
  }
  yield batch;
}

/** Writes the whole file or none of it, without ever holding all its text. */
export function writeReportFile(path: string, parts: Iterable<string>): void {
  try {
    writeAtomic(path, batches(parts));
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

export function fileSink(path: string): Sink {
  const parts: string[] = [];
  return {
    tty: null,
    write: (text) => void parts.push(text),
    ready: () => undefined,
    finish: async () => writeReportFile(path, parts.splice(0)),
  };
}

/** Writes the last of a report at the reader's pace. */
export async function finishWith(sink: Sink, parts: Iterable<string>): Promise<void> {
  for (const batch of batches(parts)) {
    sink.write(batch);
    await sink.ready();
  }
  await sink.finish();
}
