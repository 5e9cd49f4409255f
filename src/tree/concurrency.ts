// Which siblings run side by side, and how many tests may run at once.
import type { Settings } from '../protocol/settings.ts';
import { flowOf, inherited, type NodeOptions, type TreeNode } from './nodes.ts';

type Limit = NonNullable<NodeOptions['limit']>;
type Concurrency = Settings['concurrency'];

const gates = new WeakMap<Limit, { busy: number; waiting: (() => void)[] }>();

function isConcurrent(node: TreeNode, { level }: Concurrency): boolean {
  if (node.kind === 'file' || flowOf(node)) return false;
  return inherited(node, 'concurrent') ?? (level === 'test' || (level === 'describe' && node.kind === 'describe'));
}

/** Innermost first. The file's own limit holds where no `concurrency` option does. */
function limitsOf(node: TreeNode, concurrency: Concurrency): Limit[] {
  const limits: Limit[] = [];
  for (let at: TreeNode | null = node; at; at = at.parent) if (at.options.limit) limits.push(at.options.limit);
  return limits.length === 0 || concurrency.level !== 'file' ? [...limits, concurrency] : limits;
}

export interface Batch {
  nodes: TreeNode[];
  /** How many of them may be under way at once. */
  width: number;
}

/** Neighbours that are concurrent under the same limit form one batch. */
export function batchesOf(children: TreeNode[], concurrency: Concurrency): Batch[] {
  const batches: (Batch & { limit: Limit | null })[] = [];
  const widest = concurrency.level === 'file' ? Infinity : concurrency.max;
  for (const node of children) {
    // A describe's own `concurrency` is about its tests, and says nothing of its neighbours.
    const isRow = node.kind === 'test' || !node.options.limit || children.some((other) => isSameEach(node, other));
    const subject = isRow ? node : { ...node, options: {} };
    const limit = isConcurrent(subject, concurrency) ? (limitsOf(subject, concurrency)[0] as Limit) : null;
    const last = batches.at(-1);
    if (last && last.limit === limit) last.nodes.push(node);
    else batches.push({ nodes: [node], width: Math.min(limit?.max ?? 1, widest), limit });
  }
  return batches;
}

function isSameEach(node: TreeNode, other: TreeNode): boolean {
  return other !== node && other.options.limit === node.options.limit;
}

export async function runBatch({ nodes, width }: Batch, run: (node: TreeNode) => Promise<void>): Promise<void> {
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < nodes.length) await run(nodes[next++] as TreeNode);
  };
  if (width === 1) return lane();
  const lanes = Array.from({ length: Math.min(width, nodes.length) }, lane);
  for (const running of lanes) await running;
}

/** Runs the work once every limit over the test has room for it. */
export function withinLimits<T>(node: TreeNode, concurrency: Concurrency, work: () => Promise<T>): Promise<T> {
  const isAlone = concurrency.level === 'file' && inherited(node, 'concurrent') === undefined;
  return isAlone ? work() : throughGates(node, concurrency, work);
}

async function throughGates<T>(node: TreeNode, concurrency: Concurrency, work: () => Promise<T>): Promise<T> {
  const held = [];
  for (const limit of new Set(limitsOf(node, concurrency))) {
    let gate = gates.get(limit);
    if (!gate) gates.set(limit, (gate = { busy: 0, waiting: [] }));
    const { waiting } = gate;
    if (gate.busy < limit.max) gate.busy++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    held.push(gate);
  }
  const result = await work();
  for (const gate of held) {
    const waiter = gate.waiting.shift();
    if (waiter) waiter();
    else gate.busy--;
  }
  return result;
}
