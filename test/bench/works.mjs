// Each piece of work, as the commands that do it. Evergreen's comes first.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeBarrelProject } from './barrel.mjs';
import { bunIn, installPeers, installSuite, writeFiles } from './peers.mjs';
import { SUITES } from './suites.mjs';

const BIN = fileURLToPath(new URL('../../bin/evergreen.js', import.meta.url));
const NODE = process.execPath;

export function defineWorks(home, workers) {
  const peers = () => installPeers(home);
  const suite = (name) => installSuite(home, name, SUITES[name]);
  const tool = (dir, file) => path.join(dir, 'node_modules', file);
  const folder = (name, fill) => {
    const dir = path.join(home, name);
    fs.rmSync(dir, { recursive: true, force: true });
    writeFiles(dir, { 'package.json': { private: true } });
    fill(dir);
    return dir;
  };

  const evergreen = (cwd, name = 'Evergreen', args = [`--workers=${workers}`]) => ({
    name,
    cwd,
    command: [NODE, BIN, ...args],
    passed: /^=.*?(\d+) passed/,
    // Its memory is that of a run with a warm cache, as its time is.
    cached: true,
    keepsCache: true,
  });
  const vitest = (cwd, from, name = 'Vitest', ...args) => ({
    name,
    cwd,
    command: [NODE, tool(from, 'vitest/vitest.mjs'), 'run', `--maxWorkers=${workers}`, ...args],
    passed: /^ +Tests .*?(\d+) passed/,
  });
  const vitests = (cwd, from, ...args) => [
    vitest(cwd, from, 'Vitest', ...args),
    vitest(cwd, from, 'Vitest, vmThreads', '--pool=vmThreads', ...args),
    vitest(cwd, from, 'Vitest, no isolation', '--no-isolate', ...args),
  ];
  const jest = (cwd, from, name, ...args) => ({
    name,
    cwd,
    command: [NODE, tool(from, 'jest/bin/jest.js'), `--maxWorkers=${workers}`, ...args],
    passed: /^Tests: .*?(\d+) passed/,
    keepsCache: true,
  });
  const swcJest = (cwd) => {
    const config = { rootDir: cwd, transform: { '\\.ts$': tool(peers(), '@swc/jest') } };
    return jest(cwd, peers(), 'Jest, swc', '--config', JSON.stringify(config));
  };
  const bun = (cwd, ...args) => ({
    name: 'Bun',
    cwd,
    command: [bunIn(peers()), 'test', `--parallel=${workers}`, ...args],
    passed: /^ *(\d+) pass$/,
  });
  const againstMocha = (name) => () => {
    const cwd = suite(name);
    const mocha = { name: 'Mocha', cwd, command: [NODE, tool(cwd, 'mocha/bin/mocha.js')], passed: /(\d+) passing/ };
    return [evergreen(cwd, 'Evergreen', []), mocha];
  };
  const scaled = (label, sizes) => () =>
    sizes.map((size) => {
      const cwd = folder(`${label}-${size[label]}`, (dir) => writeBarrelProject(dir, size));
      return evergreen(cwd, `Evergreen, ${size[label]} ${label}`);
    });

  return {
    zod() {
      const cwd = suite('zod');
      const before = () => fs.rmSync(tool(cwd, '.cache/evergreen'), { recursive: true, force: true });
      const cold = { ...evergreen(cwd, 'Evergreen, cold cache'), before, cached: false };
      return [evergreen(cwd), cold, bun(cwd, '--conditions=@zod/source', './src'), ...vitests(cwd, cwd)];
    },
    'zod-costs'() {
      const cwd = suite('zod');
      const variant = (name, flag) => evergreen(cwd, `Evergreen, ${name}`, [`--workers=${workers}`, flag]);
      const before = () => fs.rmSync(tool(cwd, '.cache/evergreen/affected'), { force: true });
      return [
        evergreen(cwd),
        variant('no rewrite', '--assert=plain'),
        { ...variant('recording', '--affected'), before },
      ];
    },
    barrel() {
      const cwd = folder('barrel', (dir) => writeBarrelProject(dir));
      return [evergreen(cwd), bun(cwd), swcJest(cwd), ...vitests(cwd, peers(), '--globals')];
    },
    'one-file'() {
      const test = `const sum: number = 1 + 1;\nit('adds', () => {\n  expect(sum).toBe(2);\n});\n`;
      const plain = `require('node:test').it('adds', () => require('node:assert').equal(1 + 1, 2));\n`;
      const cwd = folder('one-file', (dir) => writeFiles(dir, { 'sum.test.ts': test }));
      const plainDir = folder('one-plain-file', (dir) => writeFiles(dir, { 'sum.test.js': plain }));
      const node = {
        name: 'node --test, plain JavaScript',
        cwd: plainDir,
        command: [NODE, '--test'],
        passed: /pass (\d+)/,
      };
      return [evergreen(cwd), node, bun(cwd), swcJest(cwd), vitest(cwd, peers(), 'Vitest', '--globals')];
    },
    ai() {
      const cwd = suite('ai');
      return [evergreen(cwd), vitest(cwd, cwd, 'Vitest 2', `--minWorkers=${workers}`)];
    },
    'react-datepicker'() {
      const cwd = suite('react-datepicker');
      return [evergreen(cwd), jest(cwd, cwd, 'Jest, ts-jest')];
    },
    cborg: againstMocha('cborg'),
    lunr: againstMocha('lunr'),
    'more-files': scaled('files', [{ files: 300 }, { files: 3000 }]),
    'more-tests': scaled('tests', [
      { files: 1, tests: 1000 },
      { files: 1, tests: 10_000 },
    ]),
    waiting() {
      const test = `describe('waits', { concurrency: 20 }, () => {
        for (let n = 0; n < 100; n++) it('waits ' + n, () => new Promise((resolve) => setTimeout(resolve, 100)));
      });`;
      return [evergreen(folder('waiting', (dir) => writeFiles(dir, { 'waits.test.ts': test })))];
    },
  };
}
