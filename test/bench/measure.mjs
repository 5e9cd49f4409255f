// Times whole commands, in turn, and samples the memory of all their processes.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { stripVTControlCharacters } from 'node:util';

const SAMPLE_MS = 50;
/** A run this long is not disturbed by sampling, and has no warming up to gain from unless it keeps a cache. */
const LONG_MS = 20_000;

const ENV = { ...process.env, CI: 'true', TZ: 'UTC', NO_COLOR: '1' };
// It makes every start of Node read a file of certificates.
delete ENV.NODE_EXTRA_CA_CERTS;

function readOrEmpty(path) {
  try {
    return fs.readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** Resident megabytes of a process and all below it. Linux only; 0 elsewhere. */
function treeMegabytes(root) {
  const pids = fs.existsSync('/proc') ? fs.readdirSync('/proc').filter((name) => /^\d+$/.test(name)) : [];
  const all = pids.map((pid) => ({
    pid,
    fields: readOrEmpty(`/proc/${pid}/stat`)
      .replace(/^.*\) /s, '')
      .split(' '),
  }));
  const tree = new Set([String(root)]);
  for (const parent of tree) for (const { pid, fields } of all) if (fields[1] === parent) tree.add(pid);
  const kilobytes = (pid) => Number(/VmRSS:\s*(\d+)/.exec(readOrEmpty(`/proc/${pid}/status`))?.[1] ?? 0);
  return [...tree].reduce((sum, pid) => sum + kilobytes(pid), 0) / 1024;
}

export function runOnce({ command: [file, ...args], cwd, passed, before, env }, { sample = false } = {}) {
  before?.();
  const started = performance.now();
  const child = spawn(file, args, { cwd, env: { ...ENV, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  let tail = '';
  let megabytes = 0;
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (tail = (tail + text).slice(-20_000)));
  const sampler = sample && setInterval(() => (megabytes = Math.max(megabytes, treeMegabytes(child.pid))), SAMPLE_MS);
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code) => {
      clearInterval(sampler);
      const count = [...stripVTControlCharacters(tail).matchAll(new RegExp(passed, 'gm'))].at(-1)?.[1];
      resolve({ ms: performance.now() - started, megabytes, passed: Number(count ?? 0), code });
    });
  });
}

/**
 * One run of each warms its caches and gives its memory; then they take turns. A contender stops after `rounds`, or
 * once it has had `budgetMs`.
 */
export async function race(contenders, { rounds, budgetMs }) {
  const entries = [];
  for (const contender of contenders) {
    const first = await runOnce(contender, { sample: !contender.cached });
    const { megabytes } = contender.cached ? await runOnce(contender, { sample: true }) : first;
    entries.push({ contender, megabytes, runs: first.ms > LONG_MS && !contender.keepsCache ? [first] : [] });
  }
  for (let round = 0; round < rounds; round++) {
    for (const { contender, runs } of entries) {
      const spent = runs.reduce((sum, { ms }) => sum + ms, 0);
      if (runs.length < rounds && spent < budgetMs) runs.push(await runOnce(contender));
    }
  }
  return entries.map(({ contender, megabytes, runs }) => {
    const times = runs.map(({ ms }) => ms).toSorted((one, other) => one - other);
    const median = (times[(times.length - 1) >> 1] + times[times.length >> 1]) / 2;
    const passed = Math.min(...runs.map((run) => run.passed));
    return { name: contender.name, median, min: times[0], max: times.at(-1), runs: times.length, megabytes, passed };
  });
}
