import { extname } from 'node:path';
import { readBytes } from '../host/files.ts';
import { MisuseError } from '../protocol/errors.ts';
import type { AttachmentSource } from '../protocol/plugins.ts';
import type { Attachment } from '../protocol/results.ts';

export const MAX_ATTACHMENT_BYTES = 100 * 1024 * 1024;

const CONTENT_TYPES: Record<string, string> = {
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.gif': 'image/gif',
  '.webp': 'image/webp',
  '.svg': 'image/svg+xml',
  '.json': 'application/json',
  '.html': 'text/html',
  '.xml': 'application/xml',
  '.csv': 'text/csv',
  '.txt': 'text/plain',
  '.log': 'text/plain',
  '.pdf': 'application/pdf',
  '.zip': 'application/zip',
};

export function makeAttachment(name: string, source: AttachmentSource, contentType?: string): Attachment {
  const given = typeof source === 'string' || ArrayBuffer.isView(source) ? { body: source } : source;
  const {
    body,
    path,
    contentType: stated,
  } = (given ?? {}) as Partial<Record<'path' | 'contentType', string>> & {
    body?: unknown;
  };
  const content = typeof path === 'string' ? readBytes(path) : body;
  if (typeof name !== 'string' || (typeof content !== 'string' && !ArrayBuffer.isView(content))) {
    throw new MisuseError("attach() takes a name and then text, bytes or { path }: attach('log', text).");
  }
  const isText = typeof content === 'string';
  if ((isText ? content.length : content.byteLength) > MAX_ATTACHMENT_BYTES) {
    throw new MisuseError(`The attachment "${name}" is over 100 MB. Keep it in a file, and attach its path as text.`);
  }
  const guessed = CONTENT_TYPES[extname(path ?? name).toLowerCase()];
  return {
    name,
    contentType: contentType ?? stated ?? guessed ?? (isText ? 'text/plain' : 'application/octet-stream'),
    encoding: isText ? 'utf8' : 'base64',
    body: isText ? content : Buffer.from(content.buffer, content.byteOffset, content.byteLength).toString('base64'),
  };
}
