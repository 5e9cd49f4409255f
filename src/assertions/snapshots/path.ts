import { basename, dirname, join } from 'node:path';

export function snapshotPathOf(testPath: string): string {
  return join(dirname(testPath), '__snapshots__', `${basename(testPath)}.snap`);
}
