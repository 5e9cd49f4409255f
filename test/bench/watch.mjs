// Times a save until its result is printed, beside `vitest watch`, and follows memory over many saves.
//   node test/bench/watch.mjs [--vitest FOLDER_WITH_NODE_MODULES] [--files 300] [--saves 5] [--memory-saves 200]
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs, stripVTControlCharacters } from 'node:util';
import { writeBarrelProject } from './barrel.mjs';

const BIN = fileURLToPath(new URL('../../bin/evergreen.js', import.meta.url));
const VITEST = 'vitest@4.1';
/** Lets each runner come to rest, as it does while a person types. */
/** A save that takes this long is timed once. */
const LONG_SAVE_MS = 30_000;
const PAUSE_MS = 600;

const EVERGREEN = { importFrom: 'evergreen-test', idle: /\| watching.*\n/, green: /^PASS .*\| watching/m };
const VITEST_WATCH = { importFrom: 'vitest', idle: /(?:Waiting|Watching) for file changes/, green: /PASS +Waiting/ };

function startWatch(dir, args, { idle, green }) {
  const { CI: _ci, NODE_EXTRA_CA_CERTS: _certs, ...env } = process.env;
  const child = spawn(process.execPath, args, { cwd: dir, env, stdio: ['pipe', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  let output = '';
  let waiting;
  child.stdout.setEncoding('utf8').on('data', (text) => {
    output += stripVTControlCharacters(text);
    if (idle.test(output)) waiting?.resolve(performance.now());
  });
  closed.then(() => waiting?.reject(new Error(`the watch ended:\n${output}`)));

  async function result() {
    const end = await new Promise((resolve, reject) => (waiting = { resolve, reject }));
    if (!green.test(output) || !/\d+ passed/.test(output)) throw new Error(`the run did not pass:\n${output}`);
    return end;
  }

  async function save(name, edit) {
    const text = edit(fs.readFileSync(path.join(dir, name), 'utf8'));
    output = '';
    const start = performance.now();
    fs.writeFileSync(path.join(dir, name), text);
    const ms = (await result()) - start;
    if (/, 0 of \d+ files/.test(output)) throw new Error(`the save reran nothing:\n${output}`);
    return ms;
  }

  return { pid: child.pid, result, save, stop: () => (child.kill(), closed) };
}

let edits = 0;
const editTest = (text) => text.replace(/(it\('adds to 0', \(\) => \{).*/, `$1 expect(${++edits}).toBe(${edits});`);
const editFunction = (text) => text.replace(/(const parts = \[value, \d+, 0).*/, `$1, ${++edits} - ${edits}];`);

function spread(times) {
  const sorted = times.toSorted((a, b) => a - b);
  return { median: sorted[Math.floor(sorted.length / 2)], min: sorted[0], max: sorted.at(-1) };
}

async function timeSaves(watch, saves, name, edit) {
  const times = [];
  for (let save = 0; save < saves && times.every((ms) => ms < LONG_SAVE_MS); save++) {
    await sleep(PAUSE_MS);
    times.push(await watch.save(name, edit));
  }
  return spread(times);
}

/** Resident megabytes of a process and all its descendants. */
function treeMemory(pid) {
  const table = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' });
  const rows = table
    .trim()
    .split('\n')
    .map((row) => row.trim().split(/\s+/).map(Number));
  const total = (root) =>
    rows.reduce((sum, [id, parent, kb]) => sum + (id === root ? kb : 0) + (parent === root ? total(id) : 0), 0);
  return Math.round(total(pid) / 1024);
}

async function followMemory(watch, saves, modules) {
  const samples = [{ saves: 0, megabytes: treeMemory(watch.pid) }];
  for (let save = 1; save <= saves; save++) {
    await watch.save(`src/m${save % modules}.ts`, editFunction);
    if (save % Math.ceil(saves / 8) === 0 || save === saves)
      samples.push({ saves: save, megabytes: treeMemory(watch.pid) });
  }
  return samples;
}

async function measure(dir, args, runner, { files, modules, saves, memorySaves }) {
  writeBarrelProject(dir, { files, modules, importFrom: runner.importFrom });
  const watch = startWatch(dir, args, runner);
  try {
    await watch.result();
    const testFile = await timeSaves(watch, saves, 'test/t0.test.ts', editTest);
    const oneFunction = await timeSaves(watch, saves, 'src/m0.ts', editFunction);
    const memory = memorySaves > 0 ? await followMemory(watch, memorySaves, Math.min(files, modules)) : [];
    return { testFile, oneFunction, memory };
  } finally {
    await watch.stop();
  }
}

function installVitest(dir) {
  fs.mkdirSync(dir);
  fs.writeFileSync(path.join(dir, 'package.json'), '{ "private": true }');
  execFileSync('npm', ['install', '--silent', VITEST], {
    cwd: dir,
    stdio: 'inherit',
    shell: process.platform === 'win32',
  });
  return dir;
}

/**
 * `vitest` is a folder whose `node_modules` has Vitest; without one it is installed. Times are in milliseconds:
 * `{ evergreen: { testFile, oneFunction, memory }, vitest: { testFile, oneFunction } }`.
 */
export async function benchWatch({ vitest, files = 300, modules = 100, saves = 5, memorySaves = 200, workers } = {}) {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'evergreen-bench-watch-')));
  const count = String(workers ?? os.availableParallelism());
  const size = { files, modules, saves };
  try {
    const evergreenArgs = [BIN, 'watch', '--workers', count];
    const evergreen = await measure(path.join(dir, 'evergreen'), evergreenArgs, EVERGREEN, { ...size, memorySaves });
    const installed = path.resolve(vitest ?? installVitest(path.join(dir, 'peer')), 'node_modules/vitest');
    const link = path.join(dir, 'vitest/node_modules/vitest');
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(installed, link, 'junction');
    const vitestArgs = [path.join(installed, 'vitest.mjs'), 'watch', '--maxWorkers', count];
    return {
      evergreen,
      vitest: await measure(path.join(dir, 'vitest'), vitestArgs, VITEST_WATCH, { ...size, memorySaves: 0 }),
    };
  } finally {
    fs.rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
  }
}

export function watchTable({ evergreen, vitest }) {
  const cell = ({ median, min, max }) => `${median.toFixed(0)} ms (${min.toFixed(0)} to ${max.toFixed(0)})`;
  const row = (title, key) =>
    `| ${title} | ${cell(evergreen[key])} | ${cell(vitest[key])} | ${(vitest[key].median / evergreen[key].median).toFixed(1)}× |`;
  return [
    '| save | Evergreen | Vitest | ratio |',
    '| --- | --- | --- | --- |',
    row('a test file', 'testFile'),
    row('one function', 'oneFunction'),
    '',
    ...evergreen.memory.map(({ saves, megabytes }) => `after ${saves} saves: ${megabytes} MB`),
  ].join('\n');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const names = ['vitest', 'files', 'modules', 'saves', 'memory-saves', 'workers'];
  const { values } = parseArgs({ options: Object.fromEntries(names.map((name) => [name, { type: 'string' }])) });
  const { vitest, ...numbers } = values;
  const { 'memory-saves': memorySaves, ...rest } = Object.fromEntries(
    Object.entries(numbers).map(([key, value]) => [key, Number(value)]),
  );
  console.log(watchTable(await benchWatch({ vitest, memorySaves, ...rest })));
}
