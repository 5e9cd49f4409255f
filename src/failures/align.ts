import { diffArrays } from 'diff';

/** A stretch that is the same in two sequences, or one where `removed` items gave way to `added` ones. */
export interface Run {
  same: boolean;
  /** Where it starts in each. */
  expected: number;
  received: number;
  removed: number;
  added: number;
}

type Same = (expected: number, received: number) => boolean;
type Step = [same: boolean, removed: number, added: number];

const MAX_EDITS = 300;
const MAX_COMPARISONS = 300_000;
/** A diff has been cut long before this many changes. */
const MAX_CHANGES = 1000;

function byPosition(start: number, removed: number, added: number, same: Same): Step[] {
  const steps: Step[] = [];
  let index = 0;
  for (let changes = 0; index < Math.min(removed, added) && changes < MAX_CHANGES; index++) {
    const isSame = same(start + index, start + index);
    steps.push([isSame, 1, 1]);
    if (!isSame) changes++;
  }
  return [...steps, [false, removed - index, added - index]];
}

/** Myers' algorithm, which sees an insertion for what it is. Undefined where that would take too long. */
function byEdits(start: number, removed: number, added: number, same: Same): Step[] | undefined {
  let budget = MAX_COMPARISONS + removed;
  const indexes = (length: number): number[] => Array.from({ length }, (_, index) => start + index);
  const comparator = (a: number, b: number): boolean => budget-- > 0 && same(a, b);
  const changes = diffArrays(indexes(removed), indexes(added), { comparator, maxEditLength: MAX_EDITS });
  if (budget <= 0) return undefined;
  return changes?.map((c) => [!c.added && !c.removed, c.added ? 0 : c.count, c.removed ? 0 : c.count]);
}

function cost(steps: Step[]): number {
  return steps.reduce((sum, [same, removed, added]) => sum + (same ? 0 : removed + added), 0);
}

export function align(expectedLength: number, receivedLength: number, same: Same): Run[] {
  const shorter = Math.min(expectedLength, receivedLength);
  let head = 0;
  let tail = 0;
  while (head < shorter && same(head, head)) head++;
  while (head + tail < shorter && same(expectedLength - 1 - tail, receivedLength - 1 - tail)) tail++;
  const middle = [head, expectedLength - head - tail, receivedLength - head - tail, same] as const;
  const placed = byPosition(...middle);
  const edited = cost(placed) > 2 && middle[1] > 0 && middle[2] > 0 ? byEdits(...middle) : undefined;
  const steps: Step[] = [[true, head, head], ...(edited && cost(edited) < cost(placed) ? edited : placed)];
  const runs: Run[] = [];
  let [expected, received] = [0, 0];
  for (const [isSame, removed, added] of [...steps, [true, tail, tail] as Step]) {
    const last = runs.at(-1);
    if (last?.same === isSame) {
      last.removed += removed;
      last.added += added;
    } else if (removed + added > 0) runs.push({ same: isSame, expected, received, removed, added });
    expected += removed;
    received += added;
  }
  return runs;
}
