import { expect, it } from 'evergreen-test';
import { spawnSync } from 'node:child_process';
import { REPO } from '../support/project.ts';

const node = (...args) => spawnSync(process.execPath, args, { cwd: REPO, encoding: 'utf8' });

it("gives a user's compiler the types of rows, fixtures, steps, configs, plugins and globals", () => {
  expect(node('scripts/declarations.mjs')).toMatchObject({ status: 0, stderr: '' });
  const { status, stdout } = node('node_modules/typescript/bin/tsc', '-p', 'test/runner/typed');
  expect([stdout, status]).toEqual(['', 0]);
}, 180_000);
