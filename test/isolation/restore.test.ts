import { beforeAll, describe, expect, it } from 'evergreen-test';
import fc from 'fast-check';
import { project } from '../support/project.ts';
import { DEPENDENCIES, RETIRING, soilingFile, UNDONE } from './soilings.ts';

const fileName = (index) => `${String(index).padStart(3, '0')}.test.js`;

/** Runs the sources in one worker, and gives what each saw. */
async function observe(sources, args = []) {
  const sample = project({ ...DEPENDENCIES, ...Object.fromEntries(sources.map((source, i) => [fileName(i), source])) });
  const { code, stdout } = await sample.run(['--workers', '1', ...args]);
  expect(code, stdout).toBe(0);
  return sources.map((_, i) => {
    const { before, after, pid } = JSON.parse(sample.read(`${fileName(i)}.json`));
    const neutral = (seen) => seen.replaceAll(sample.dir, 'PROJECT');
    return { before: neutral(before), after: neutral(after), pid };
  });
}

/** Each change is made by two files, so whichever runs second shows what the first left. */
async function observePairs(soilings) {
  const seen = await observe(soilings.flatMap((one) => Array(2).fill(soilingFile([one], [one]))));
  return new Map(soilings.map(({ name }, i) => [name, seen.slice(2 * i, 2 * i + 2)]));
}

describe('between two files in one worker', () => {
  let pairs;
  beforeAll(async () => {
    pairs = await observePairs(UNDONE);
  });

  it.each(UNDONE.map(({ name }) => name))('undoes %s', (name) => {
    const [first, second] = pairs.get(name);
    expect(first.after).not.toBe(first.before);
    expect(second).toEqual(first);
  });
});

describe('what cannot be undone', () => {
  let pairs;
  beforeAll(async () => {
    pairs = await observePairs(RETIRING);
  });

  it.each(RETIRING.map(({ name }) => name))('retires the worker after %s', (name) => {
    const [first, second] = pairs.get(name);
    expect(second.pid).not.toBe(first.pid);
  });
});

it('gives random soiling files the same results as a process for each', async () => {
  // Those that tick are left out for their cost: each takes the whole wait after a file's last test.
  const pool = [...UNDONE.filter(({ probe }) => !probe.includes('ticked')), ...RETIRING.slice(0, 2)];
  const file = fc.tuple(
    fc.shuffledSubarray(pool, { minLength: 25 }),
    fc.shuffledSubarray(pool, { minLength: 4, maxLength: 20 }),
  );
  const property = fc.asyncProperty(fc.array(file, { minLength: 6, maxLength: 6 }), async (files) => {
    const sources = files.map(([probes, soils]) => soilingFile(probes, soils));
    const restored = await observe(sources);
    const separate = await observe(sources, ['--isolate=process']);
    const results = (seen) => seen.map(({ before, after }) => [before, after]);
    expect(results(restored)).toEqual(results(separate));
    expect(new Set(restored.map(({ pid }) => pid)).size).toBeLessThan(files.length);
    expect(new Set(separate.map(({ pid }) => pid)).size).toBe(files.length);
  });
  await fc.assert(property, { seed: 5, numRuns: 2, endOnFailure: true });
});

it('shares everything with --isolate=none', async () => {
  const [first, second] = await observe(Array(2).fill(soilingFile([UNDONE[0]], [UNDONE[0]])), ['--isolate=none']);
  expect([first.before, second.before].toSorted()).toEqual(['[false]', '[true]']);
});
