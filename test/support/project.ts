import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const REPO = path.resolve(__dirname, '../..');
export const BIN = path.join(REPO, 'bin/evergreen.js');

const OUTER_RUN = /^(CI|GITHUB_.*|NO_COLOR|FORCE_COLOR|COLUMNS|NODE_ENV|NODE_EXTRA_CA_CERTS|EVERGREEN_.*)$/;

/** The environment of a user's shell: nothing of the run that these tests are themselves part of. */
export function cleanEnv(extra = {}) {
  return { ...Object.fromEntries(Object.entries(process.env).filter(([key]) => !OUTER_RUN.test(key))), ...extra };
}

/** Takes the common indentation, and the first line break, off a template string. */
export function dedent(text) {
  if (!text.startsWith('\n')) return text;
  const indent = Math.min(...(text.match(/^ *(?=\S)/gm) ?? ['']).map((spaces) => spaces.length));
  return text
    .slice(1)
    .replace(new RegExp(`^ {0,${indent}}`, 'gm'), '')
    .replace(/ +$/, '');
}

/** Writes a small project into a new folder, which goes when the run of these tests ends. */
export function project(files = {}) {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(process.env.SCRATCH_DIR ?? os.tmpdir(), 'project-')));
  const at = (name) => path.join(dir, name);
  let runs = 0;

  /** A string is dedented, a buffer is written as it is, and anything else becomes JSON. */
  function write(more) {
    for (const [name, content] of Object.entries(more)) {
      fs.mkdirSync(path.dirname(at(name)), { recursive: true });
      const text = typeof content === 'string' ? dedent(content) : JSON.stringify(content, null, 2);
      fs.writeFileSync(at(name), Buffer.isBuffer(content) ? content : text);
    }
  }

  /** Makes packages from this repository's own install available to the project. */
  function link(...packages) {
    for (const name of packages) {
      fs.mkdirSync(path.dirname(at(`node_modules/${name}`)), { recursive: true });
      fs.symlinkSync(path.join(REPO, 'node_modules', name), at(`node_modules/${name}`), 'junction');
    }
  }

  /** Starts the real CLI with exactly these arguments. */
  function start(args = [], { env = {}, cwd = '.' } = {}) {
    const child = spawn(process.execPath, [BIN, ...args], { cwd: at(cwd), env: cleanEnv(env) });
    const seen = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (seen.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (seen.stderr += text));
    const done = new Promise((resolve) => child.on('close', (code, signal) => resolve({ code, signal, ...seen })));
    return { child, seen, done };
  }

  const cli = (args, options) => start(args, options).done;

  /** Runs tests with the terminal and JSON reporters. `statuses` maps `describe::title` to each test's status. */
  async function run(args = [], options = {}) {
    const json = `${dir}.${runs++}.json`;
    const result = await cli(['run', '--reporter', 'terminal', '--reporter', `json=${json}`, ...args], options);
    const report = fs.existsSync(json) ? JSON.parse(fs.readFileSync(json, 'utf8')) : null;
    const named = (report?.tests ?? []).map((test) => [test.id.slice(test.file.length + 2), test]);
    const statuses = Object.fromEntries(named.map(([name, test]) => [name, test.status]));
    return { ...result, report, statuses, tests: Object.fromEntries(named) };
  }

  write({ 'package.json': { private: true }, ...files });
  const read = (name) => fs.readFileSync(at(name), 'utf8');
  return { dir, at, write, read, exists: (name) => fs.existsSync(at(name)), link, start, cli, run };
}

/** Waits until `condition` gives something truthy, and returns that. */
export async function until(condition, limitMs = 30_000) {
  for (const end = Date.now() + limitMs; Date.now() < end;) {
    const value = await condition();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`gave up waiting for ${condition}`);
}
