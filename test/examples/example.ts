import fs from 'node:fs';
import path from 'node:path';
import { project, REPO } from '../support/project.ts';

/** A copy of a worked example, so that running it leaves nothing in the repository. */
export function example(name) {
  const sample = project();
  const filter = (source) => path.basename(source) !== '.evergreen';
  fs.cpSync(path.join(REPO, 'fixtures', name), sample.dir, { recursive: true, filter });
  return sample;
}
