// A document on stdout must be all that is there, whatever a config, a global set-up or a plugin prints.
type Write = NodeJS.WriteStream['write'];

let reserved: Write | undefined;

/** Sends what is written to stdout to stderr instead, until the function that this returns is called. */
export function reserveStdout(): () => void {
  const { stdout } = process;
  const { write } = stdout;
  reserved = write;
  stdout.write = ((...parts: Parameters<Write>) => process.stderr.write(...parts)) as Write;
  return () => {
    stdout.write = write;
    reserved = undefined;
  };
}

/** Writes to the stream itself, even while it is reserved. */
export function writeThrough(stream: NodeJS.WriteStream, text: string, done?: (error?: Error | null) => void): void {
  (reserved && stream === process.stdout ? reserved : stream.write).call(stream, text, 'utf8', done);
}
