import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** Set by the build. Absent when a test imports this source directly. */
declare const EVERGREEN_BUILD: { version: string; digest: string } | undefined;

const build = typeof EVERGREEN_BUILD === 'undefined' ? undefined : EVERGREEN_BUILD;

export const VERSION: string = build?.version ?? '0.0.0';

/** Changes with any change to Evergreen's code, so that nothing cached by another build is used. */
export const BUILD_DIGEST: string = build?.digest ?? 'source';

/** The folder of the built code. Frames inside it are Evergreen's own. */
export const DIST_DIR: string = build ? __dirname : join(__dirname, '..', '..', 'dist');

/** How the name of the temporary folder that a bundle unpacks itself into starts. */
export const BUNDLE_PREFIX = 'evergreen-bundle-';

/** That folder, when this copy of Evergreen came out of a bundle. It lies in its `node_modules`. */
export const BUNDLE_DIR: string | null =
  DIST_DIR.includes(BUNDLE_PREFIX) && existsSync(join(DIST_DIR, '../../../bundle.json'))
    ? join(DIST_DIR, '../../..')
    : null;

/** What follows Node's own flags to start a worker. */
export function workerArguments(): string[] {
  return [join(DIST_DIR, 'boot.js')];
}
