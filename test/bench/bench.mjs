// npm run bench -- [WORK…] [--rounds N] [--budget SECONDS] [--workers N] [--dir FOLDER] [--alone]
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { race } from './measure.mjs';
import { installPeers, VERSIONS } from './peers.mjs';
import { benchWatch, watchTable } from './watch.mjs';
import { defineWorks } from './works.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '5' },
    budget: { type: 'string', default: '120' },
    workers: { type: 'string', default: String(os.availableParallelism()) },
    dir: { type: 'string', default: path.join(os.tmpdir(), 'evergreen-bench') },
    alone: { type: 'boolean', default: false },
  },
});
fs.mkdirSync(values.dir, { recursive: true });
const home = fs.realpathSync(values.dir);
const workers = Number(values.workers);
const works = defineWorks(home, workers);
const known = [...Object.keys(works), 'watch'];
const unknown = positionals.find((name) => !known.includes(name));
if (unknown) throw new Error(`there is no work named ${unknown}; choose from ${known.join(', ')}`);

const seconds = (ms) => (ms / 1000).toFixed(ms < 1000 ? 3 : 2);

function printTable(results) {
  const [ours] = results;
  console.log('| runner | median s | spread s | runs | × the first | peak MB | passed |\n' + '| --- '.repeat(7) + '|');
  for (const { name, median, min, max, runs, megabytes, passed } of results) {
    const differs = passed !== ours.passed && !name.startsWith('Evergreen') ? ` (${passed - ours.passed})` : '';
    const cells = [
      name,
      seconds(median),
      `${seconds(min)} to ${seconds(max)}`,
      runs,
      (median / ours.median).toFixed(2),
    ];
    console.log(`| ${[...cells, megabytes.toFixed(0), passed + differs].join(' | ')} |`);
    // Bun and Vitest's faster settings break some tests; that is part of their result.
    if (passed === 0 || (differs && !/^(Bun|Vitest,)/.test(name))) process.exitCode = 1;
  }
}

const peers = Object.entries(VERSIONS).map((entry) => entry.join(' '));
console.log(`${os.cpus()[0].model}, ${workers} workers, Node ${process.versions.node}; ${peers.join(', ')}`);
for (const name of positionals.length > 0 ? positionals : known) {
  console.log(`\n## ${name}\n`);
  if (name === 'watch')
    console.log(watchTable(await benchWatch({ vitest: installPeers(home), workers, saves: Number(values.rounds) })));
  else {
    const contenders = works[name]().filter((contender) => !values.alone || contender.name.startsWith('Evergreen'));
    printTable(await race(contenders, { rounds: Number(values.rounds), budgetMs: values.budget * 1000 }));
  }
}
if (process.exitCode) console.error('\nThe runners did not all pass the same tests, so their times do not compare.');
