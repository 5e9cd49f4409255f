import { expect, it } from 'evergreen-test';
import fc from 'fast-check';
import { addRanges, countsOf } from '../../src/coverage/tally.ts';

const LENGTH = 40;

/** Keeps the ranges that nest properly, as V8's do, under one for the whole script. */
function nested(candidates) {
  const kept = [[0, LENGTH, 1]];
  for (const [a, b, count] of candidates) {
    const [start, end] = [Math.min(a, b), Math.max(a, b)];
    const fits = ([from, to]) => end <= from || start >= to || (start >= from && end <= to);
    if (start < end && kept.every(fits)) kept.push([start, end, count]);
  }
  return kept;
}

it('sums runs as painting each range over the one around it would', () => {
  const run = fc.array(fc.tuple(fc.nat(LENGTH), fc.nat(LENGTH), fc.nat(5)), { maxLength: 20 }).map(nested);
  const check = (runs) => {
    const tally = new Map();
    const expected = Array(LENGTH).fill(0);
    for (const ranges of runs) {
      addRanges(tally, ranges.flat());
      const painted = Array(LENGTH);
      for (const [start, end, count] of ranges) painted.fill(count, start, end);
      painted.forEach((count, at) => (expected[at] += count));
    }
    expect([...countsOf(tally, LENGTH)]).toEqual(expected);
  };
  fc.assert(fc.property(fc.array(run, { maxLength: 4 }), check), { seed: 4, numRuns: 200 });
});
