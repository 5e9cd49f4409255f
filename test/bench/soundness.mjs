// Makes random edits to a copy of a project, and checks what `--affected` selects against a full run.
//   node test/bench/soundness.mjs PROJECT SEED EDITS [arguments for each run]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import fastGlob from 'fast-glob';
import { randomEdit, seededRandom } from './random-edits.mjs';

const BIN = fileURLToPath(new URL('../../bin/evergreen.js', import.meta.url));

/** Links the packages one by one, so that the copy has a cache of its own. */
function copyProject(source, copy) {
  const packages = path.join(source, 'node_modules');
  fs.cpSync(source, copy, { recursive: true, filter: (from) => from !== packages && path.basename(from) !== '.git' });
  fs.mkdirSync(path.join(copy, 'node_modules'));
  for (const name of fs.existsSync(packages) ? fs.readdirSync(packages) : []) {
    if (!name.startsWith('.'))
      fs.symlinkSync(path.join(packages, name), path.join(copy, 'node_modules', name), 'junction');
  }
}

/** For each file that ran, every outcome in it. */
async function run(copy, args) {
  const json = `${copy}.json`;
  fs.rmSync(json, { force: true });
  const options = { cwd: copy, env: { ...process.env, CI: 'true' }, stdio: ['ignore', 'ignore', 'inherit'] };
  const [code] = await once(
    spawn(process.execPath, [BIN, 'run', '--reporter', `json=${json}`, ...args], options),
    'close',
  );
  if (code > 1) throw new Error(`evergreen run ${args.join(' ')} exited with ${code}`);
  const report = JSON.parse(fs.readFileSync(json, 'utf8'));
  const outcomes = new Map(report.files.map(({ file }) => [file, []]));
  for (const { file, id, status } of report.tests) outcomes.get(file).push(`${id} ${status}`);
  for (const { file, id } of report.errors) outcomes.get(file)?.push(`${id} error`);
  return outcomes;
}

/** The outcomes of a full run that differ from those of the file's last selected run. */
function missesOf(full, selected, believed) {
  return [...full].flatMap(([file, outcomes]) => {
    if (selected.has(file)) return [];
    const known = new Set(believed.get(file));
    const news = outcomes.filter((outcome) => !known.has(outcome));
    return news.length === 0 && outcomes.length !== known.size ? [`${file} lost a test`] : news;
  });
}

/**
 * An edit that breaks nothing stays, so that records of many ages meet. One that breaks a test is undone afterwards.
 * `sources` are globs of the files to edit.
 */
export async function checkSoundness({ project, seed, edits, args = [], sources, onEdit }) {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'evergreen-soundness-')));
  const copy = path.join(dir, 'project');
  try {
    copyProject(path.resolve(project), copy);
    const fallback = fs.existsSync(path.join(copy, 'src')) ? 'src/**' : '**';
    const ignore = ['**/node_modules', '**/*.d.*', '**/*.config.*', '**/*.{test,spec}.*', '**/{benchmarks,__tests__}'];
    const files = fastGlob.sync(sources ?? `${fallback}/*.{ts,tsx,js,jsx,mjs,cjs}`, { cwd: copy, ignore }).toSorted();
    const random = seededRandom(seed);
    const believed = await run(copy, ['--affected', ...args]);
    const select = async () => {
      const selected = await run(copy, ['--affected', ...args]);
      for (const [file, outcomes] of selected) believed.set(file, outcomes);
      return selected;
    };
    const results = [];
    while (results.length < edits) {
      const before = new Map(believed);
      const { file, line, kind, text, original } = randomEdit(copy, files, random);
      fs.writeFileSync(path.join(copy, file), text);
      const selected = await select();
      const full = await run(copy, args);
      const changed = [...full].filter(([name, outcomes]) => `${outcomes}` !== `${before.get(name)}`).length;
      const misses = missesOf(full, selected, believed);
      results.push({ file, line, kind, selected: selected.size, total: full.size, changed, misses });
      onEdit?.(results.at(-1), results.length);
      if (changed === 0) continue;
      fs.writeFileSync(path.join(copy, file), original);
      await select();
    }
    return results;
  } finally {
    fs.rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
  }
}

function summaryOf(results) {
  const share = (some) => some.reduce((sum, { selected, total }) => sum + selected / total, 0) / some.length;
  const row = (kind, some) => {
    const breaking = some.filter(({ changed }) => changed > 0).length;
    const misses = some.flatMap((result) => result.misses).length;
    return `| ${kind} | ${some.length} | ${breaking} | ${(share(some) * 100).toFixed(1)}% | ${misses} |`;
  };
  const kinds = [...new Set(results.map(({ kind }) => kind))].toSorted();
  return [
    '| edit | edits | changed an outcome | files that reran | missed tests |',
    '| --- | --- | --- | --- | --- |',
    ...kinds.map((kind) =>
      row(
        kind,
        results.filter((result) => result.kind === kind),
      ),
    ),
    row('all', results),
  ].join('\n');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [project, seed, edits, ...args] = process.argv.slice(2);
  if (!project || !/^\d+$/.test(seed) || !/^[1-9]\d*$/.test(edits)) {
    console.error('usage: node test/bench/soundness.mjs PROJECT SEED EDITS [arguments for each run]');
    process.exit(4);
  }
  const onEdit = ({ file, line, kind, selected, total, changed, misses }, number) => {
    console.log(`${number}. ${file}:${line} ${kind}: ${selected} of ${total} files reran, ${changed} changed`);
    for (const miss of misses) console.log(`   MISSED ${miss}`);
  };
  const results = await checkSoundness({ project, seed: Number(seed), edits: Number(edits), args, onEdit });
  console.log(`\n${summaryOf(results)}`);
  process.exitCode = results.some(({ misses }) => misses.length > 0) ? 1 : 0;
}
