import { join } from 'node:path';
import type { Reporter } from '../../protocol/events.ts';
import { type DocumentEntry, documentReporter } from '../document.ts';
import { renderPage } from './page.ts';

export function htmlReporter({ path, options }: DocumentEntry, root: string): Reporter {
  return documentReporter('html', { path: path ?? join(root, 'evergreen-report.html'), options }, root, renderPage);
}
