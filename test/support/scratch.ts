import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** Global set-up: one folder for every sample project of the run. */
export default function setup() {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'evergreen-tests-'));
  process.env.SCRATCH_DIR = dir;
  return () => fs.rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
}
