import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { cleanEnv, project } from '../support/project.ts';

/** Bundles a project, removes it, and gives an empty folder that holds the bundle alone. */
export async function shipped(source, args = [], options = {}) {
  const [target, temporary] = [project(), project()];
  for (const folder of [target, temporary]) fs.rmSync(folder.at('package.json'));
  const bundling = await source.cli(['bundle', '-o', target.at('tests.cjs'), ...args], options);
  if (bundling.code !== 0) throw new Error(`bundling failed: ${bundling.stdout}${bundling.stderr}`);
  fs.rmSync(source.dir, { recursive: true });

  function start(more = [], env = {}) {
    const folders = { TMPDIR: temporary.dir, TEMP: temporary.dir, PATH: '', NODE_PATH: '' };
    const child = spawn(process.execPath, ['tests.cjs', ...more], {
      cwd: target.dir,
      env: cleanEnv({ ...folders, ...env }),
    });
    const seen = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (seen.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (seen.stderr += text));
    return { child, seen, done: new Promise((resolve) => child.on('close', (code) => resolve({ code, ...seen }))) };
  }

  const node = (more, env) => start(more, env).done;

  async function run(more = []) {
    const result = await node(['--reporter', 'terminal', '--reporter', 'json=run.json', ...more]);
    if (!target.exists('run.json')) throw new Error(`no report: ${result.stdout}${result.stderr}`);
    const report = JSON.parse(target.read('run.json'));
    fs.rmSync(target.at('run.json'));
    return { ...result, report, statuses: statusesOf(report) };
  }

  return { bundling, target, start, node, run, leftBehind: () => fs.readdirSync(temporary.dir) };
}

export const statusesOf = (report) => Object.fromEntries(report.tests.map(({ id, status }) => [id, status]));
