import type { Readable } from 'node:stream';

/** Calls back with each whole line of a stream, without its line break. */
export function readLines(stream: Readable, onLine: (line: string) => void): void {
  let unfinished = '';
  stream.setEncoding('utf8');
  stream.on('data', (chunk: string) => {
    let start = 0;
    for (let end = chunk.indexOf('\n'); end >= 0; end = chunk.indexOf('\n', start)) {
      const line = unfinished + chunk.slice(start, end);
      unfinished = '';
      start = end + 1;
      onLine(line);
    }
    unfinished += chunk.slice(start);
  });
}
