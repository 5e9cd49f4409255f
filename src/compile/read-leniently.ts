import { readBytes } from '../host/files.ts';
import { decodeText } from '../host/text.ts';

/** Lets through bytes that are not text, as Node does: for files that the user did not write, or that are not code. */
export function readLeniently(path: string): string {
  const bytes = readBytes(path);
  try {
    return decodeText(bytes, path);
  } catch {
    return bytes.toString();
  }
}
