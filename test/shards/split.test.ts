import { describe, expect, it } from 'evergreen-test';
import fc from 'fast-check';
import { splitIntoShards } from '../../src/runner/shard.ts';

const timedFiles = fc.uniqueArray(fc.tuple(fc.string(), fc.integer({ min: 1, max: 500 })), {
  selector: ([key]) => key,
});
const counts = fc.integer({ min: 1, max: 6 });
const forAnySplit = (check) => fc.assert(fc.property(timedFiles, counts, check), { seed: 8 });

describe('the split into shards', () => {
  it('gives each file one shard, whatever order the files were found in', () => {
    forAnySplit((files, count) => {
      const keys = files.map(([key]) => key);
      const timings = new Map(files.slice(2));
      const split = splitIntoShards(keys, count, timings);
      expect(keys.every((key) => split.get(key) >= 1 && split.get(key) <= count)).toBe(true);
      expect(splitIntoShards(keys.toReversed(), count, timings)).toEqual(split);
    });
  });

  it('leaves no two shards further apart than the longest file', () => {
    forAnySplit((files, count) => {
      const timings = new Map(files);
      const loads = Array(count).fill(0);
      for (const [key, index] of splitIntoShards([...timings.keys()], count, timings))
        loads[index - 1] += timings.get(key);
      expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(Math.max(0, ...timings.values()));
    });
  });
});
