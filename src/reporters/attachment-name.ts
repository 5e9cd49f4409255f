import type { Attachment } from '../protocol/results.ts';

const EXTENSIONS: Record<string, string> = { plain: 'txt', 'svg+xml': 'svg', 'octet-stream': 'bin', markdown: 'md' };

/** `Text/Plain; charset=utf-8` gives `text/plain`. */
export function mediaTypeOf({ contentType }: Attachment): string {
  return /^\s*([\w.+-]+\/[\w.+-]+)/.exec(contentType)?.[1]?.toLowerCase() ?? 'application/octet-stream';
}

/** A name that is safe on any file system, with an extension that says what the file is. */
export function attachmentFileName(attachment: Attachment): string {
  const name =
    attachment.name
      .replace(/[^\w.-]+/g, '-')
      .slice(-80)
      .replace(/^[.-]+|[.-]+$/g, '') || 'attachment';
  if (/^[^.]+\.[a-z\d]{1,4}$/i.test(name) && attachment.name.endsWith(name.slice(-2))) return name;
  const subtype = mediaTypeOf(attachment).split('/')[1] as string;
  const extension = Object.hasOwn(EXTENSIONS, subtype)
    ? EXTENSIONS[subtype]
    : /^\w{1,5}$/.test(subtype)
      ? subtype
      : 'bin';
  return name.endsWith(`.${extension}`) ? name : `${name}.${extension}`;
}
