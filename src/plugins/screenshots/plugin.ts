import { join } from 'node:path';
import { DIST_DIR } from '../../host/installation.ts';
import { UsageError } from '../../protocol/errors.ts';
import type { Plugin } from '../../protocol/plugins.ts';

export interface ScreenshotsOptions {
  /** Keep a Playwright trace of each failed test. */
  trace?: boolean;
  /** The whole scrollable page, not only what is in view. Playwright and Puppeteer. */
  fullPage?: boolean;
  /** Milliseconds that a page has to answer. */
  timeout?: number;
}

const DEFAULTS: Required<ScreenshotsOptions> = { trace: false, fullPage: false, timeout: 4000 };

function problemWith(key: string, value: unknown): string | null {
  if (!Object.hasOwn(DEFAULTS, key)) return `is not known; it takes ${Object.keys(DEFAULTS).join(', ')}`;
  if (key === 'timeout') return typeof value === 'number' && value > 0 ? null : 'must be a number of milliseconds';
  return typeof value === 'boolean' ? null : 'must be true or false';
}

/** When a test fails, attaches what its browser page showed. */
export function screenshots(options: ScreenshotsOptions = {}): Plugin {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [key, value] of given) {
    const problem = problemWith(key, value);
    if (problem !== null) throw new UsageError(`the option "${key}" of the screenshots plugin ${problem}`);
  }
  return {
    name: 'screenshots',
    worker: join(DIST_DIR, 'screenshots-worker.js'),
    options: { ...DEFAULTS, ...Object.fromEntries(given) },
  };
}
