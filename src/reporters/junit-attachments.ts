import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { writeAtomic } from '../host/files.ts';
import { projectPath } from '../host/paths.ts';
import type { Attachment } from '../protocol/results.ts';
import { attachmentFileName } from './attachment-name.ts';

/**
 * Writes an attachment as a file under `folder`, and gives the line by which Jenkins and GitLab find it. Both read the
 * path from the top of their checkout. Files are named by content, so shards can share one folder.
 */
export function saveAttachment(attachment: Attachment, folder: string, root: string): string {
  const bytes = Buffer.from(attachment.body, attachment.encoding);
  const digest = createHash('sha256').update(bytes).digest('hex').slice(0, 12);
  const path = join(folder, 'evergreen-attachments', `${digest}-${attachmentFileName(attachment)}`);
  writeAtomic(path, bytes);
  const fromCheckout = projectPath(process.env.CI_PROJECT_DIR ?? process.env.WORKSPACE ?? root, path);
  return `[[ATTACHMENT|${fromCheckout.startsWith('../') ? path : fromCheckout}]]`;
}

/** Keeps a test's own words from naming a file for the CI server to publish. */
export function withoutAttachmentMarks(text: string): string {
  return text.replaceAll('[[ATTACHMENT|', '[[ATTACHMENT\\u007c');
}
