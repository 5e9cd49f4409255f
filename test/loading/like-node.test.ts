import { execFileSync } from 'node:child_process';
import { expect, it } from 'evergreen-test';
import fc from 'fast-check';
import { cleanEnv, project } from '../support/project.ts';
import { driver, filesOf, graphs } from './module-graphs.ts';

it('runs random graphs of modules, with cycles, re-exports and live bindings, exactly as Node does', async () => {
  const samples = fc.sample(graphs, { seed: 2026, numRuns: 80 }).map((graph, index) => filesOf(graph, `g${index}`));
  const sample = project({
    ...Object.assign({}, ...samples),
    'driver.mjs': driver(samples.length),
    'graphs.test.mjs': `it('imports them', () => import('./driver.mjs'), 60000);`,
  });
  execFileSync(process.execPath, [sample.at('driver.mjs')], { env: cleanEnv({ OUT: sample.at('node.json') }) });
  const { statuses } = await sample.run([], { env: { OUT: sample.at('evergreen.json') } });

  expect(statuses).toEqual({ 'imports them': 'passed' });
  const [expected, actual] = ['node.json', 'evergreen.json'].map((name) => JSON.parse(sample.read(name)));
  expect(expected.flat().filter((line) => line.includes('failed'))).toEqual([]);
  samples.forEach((files, index) => expect({ files, log: actual[index] }).toEqual({ files, log: expected[index] }));
});
