import { isUtf8 } from 'node:buffer';
import { SourceError } from '../protocol/errors.ts';
import { readBytes } from './files.ts';

export interface Encoding {
  charset: 'utf8' | 'utf16le' | 'utf16be';
  bom: boolean;
}

export function detectEncoding(bytes: Buffer): Encoding {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return { charset: 'utf8', bom: true };
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return { charset: 'utf16le', bom: true };
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return { charset: 'utf16be', bom: true };
  // Source and config files start with ASCII, which UTF-16 pairs with a zero byte.
  if (bytes[0] && bytes[1] === 0) return { charset: 'utf16le', bom: false };
  if (bytes[0] === 0 && bytes[1]) return { charset: 'utf16be', bom: false };
  return { charset: 'utf8', bom: false };
}

function encodingError(path: string, problem: string, before: string): SourceError {
  const lines = before.split('\n');
  const place = { path, line: lines.length, column: (lines.at(-1) as string).length + 1 };
  return new SourceError('EncodingError', `${problem}. Save the file as UTF-8.`, place);
}

/** Decodes UTF-8 or UTF-16 and drops the byte-order mark. Anything else would be a guess, and is refused. */
export function decodeText(bytes: Buffer, path: string): string {
  const { charset, bom } = detectEncoding(bytes);
  if (charset === 'utf8') {
    const text = bytes.toString('utf8', bom ? 3 : 0);
    if (isUtf8(bytes)) return text;
    const problem = 'this is not valid UTF-8; the file may be in a legacy code page such as Windows-1252';
    throw encodingError(path, problem, text.slice(0, text.indexOf('\ufffd')));
  }
  const units = Buffer.from(bytes.subarray(bom ? 2 : 0));
  if (units.length % 2 === 1 || (units[0] === 0 && units[1] === 0) || (!bom && units[2] === 0 && units[3] === 0)) {
    throw encodingError(path, 'this is neither UTF-8 nor whole UTF-16; the file may be UTF-32 or binary', '');
  }
  return (charset === 'utf16be' ? units.swap16() : units).toString('utf16le');
}

/** For writing a user's file back as it was saved. */
export function encodeText(text: string, { charset, bom }: Encoding): Buffer {
  const bytes = Buffer.from(bom ? `\ufeff${text}` : text, charset === 'utf8' ? 'utf8' : 'utf16le');
  return charset === 'utf16be' ? bytes.swap16() : bytes;
}

export function readText(path: string): string {
  return decodeText(readBytes(path), path);
}
