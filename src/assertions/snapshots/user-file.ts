import { noteFileUse } from '../../host/file-use.ts';
import { readBytes, writeAtomic } from '../../host/files.ts';
import { fs } from '../../host/originals.ts';
import { decodeText, detectEncoding, type Encoding, encodeText } from '../../host/text.ts';

/** A file's text, and how it was saved. */
export interface UserFile {
  path: string;
  text: string;
  encoding: Encoding;
  lineEnd: '\n' | '\r\n';
}

export function readUserFile(path: string): UserFile | undefined {
  noteFileUse(path, 'read');
  if (!fs.existsSync(path)) return undefined;
  const bytes = readBytes(path);
  const text = decodeText(bytes, path);
  const lineEnd = text[text.indexOf('\n') - 1] === '\r' ? '\r\n' : '\n';
  return { path, text, encoding: detectEncoding(bytes), lineEnd };
}

/** Keeps the encoding of the file as it was, and leaves a file alone that would not change. */
export function writeUserFile(path: string, text: string, before: UserFile | undefined): void {
  if (text === before?.text) return;
  noteFileUse(path, 'write');
  try {
    writeAtomic(path, before ? encodeText(text, before.encoding) : text);
  } catch (error) {
    throw new Error(`Snapshots could not be saved to ${path}: ${(error as Error).message}`);
  }
}

export function withLineEnds(text: string, like: UserFile | undefined): string {
  return like?.lineEnd === '\r\n' ? text.replaceAll('\n', '\r\n') : text;
}
