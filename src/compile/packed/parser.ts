// Takes the place of the native parser in a bundle, with the trees that it gave when the bundle was written.
import { isAbsolute } from 'node:path';
import { inflateSync } from 'node:zlib';
import type { Program } from 'oxc-parser';
import { BUNDLE_DIR } from '../../host/installation.ts';
import { parseJson } from '../../host/originals.ts';
import { readStored } from './store.ts';

export function parseSync(path: string): { program: Program } {
  const packed = BUNDLE_DIR !== null && isAbsolute(path) && readStored<string>(BUNDLE_DIR, 'tree', path);
  if (!packed) throw new Error(`${path} was not parsed into this bundle, and a bundle has no parser.`);
  return { program: parseJson(inflateSync(Buffer.from(packed, 'base64')).toString()) };
}
