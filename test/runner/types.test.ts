import { expect, it } from 'evergreen-test';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { REPO } from '../support/project.ts';

const node = (...args) => spawnSync(process.execPath, args, { cwd: REPO, encoding: 'utf8' });

it("gives a user's compiler the types of rows, fixtures, steps, configs, plugins and globals", () => {
  if (!fs.existsSync(path.join(REPO, 'dist/types'))) node('scripts/declarations.mjs');
  const { status, stdout } = node('node_modules/typescript/bin/tsc', '-p', 'test/runner/typed');
  expect([stdout, status]).toEqual(['', 0]);
}, 180_000);
