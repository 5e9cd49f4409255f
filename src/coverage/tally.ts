/** How much the count rises or falls at each offset of a script. Sums of runs are sums of these. */
export type Tally = Map<number, number>;

/** Adds V8's nested ranges, given as start, end and count. Within a range, an inner one's count replaces its own. */
export function addRanges(tally: Tally, flat: number[]): void {
  const ranges: [start: number, end: number, count: number][] = [];
  for (let at = 0; at < flat.length; at += 3) ranges.push(flat.slice(at, at + 3) as [number, number, number]);
  ranges.sort((a, b) => a[0] - b[0] || b[1] - a[1]);
  const open: { end: number; count: number }[] = [];
  for (const [start, end, count] of ranges) {
    while ((open.at(-1)?.end ?? Infinity) <= start) open.pop();
    const outer = open.at(-1) ?? { end, count: 0 };
    const until = Math.min(end, outer.end);
    open.push({ end: until, count });
    if (count === outer.count) continue;
    tally.set(start, (tally.get(start) ?? 0) + count - outer.count);
    tally.set(until, (tally.get(until) ?? 0) - count + outer.count);
  }
}

/** How often the code at each offset ran. */
export function countsOf(tally: Tally, length: number): Float64Array {
  const counts = new Float64Array(length);
  for (const [offset, change] of tally) counts[offset] = change;
  for (let at = 1; at < length; at++) (counts[at] as number) += counts[at - 1] as number;
  return counts;
}
