// A node in the shape of Vitest's `task`.
import { resolve } from 'node:path';
import { ID_SEPARATOR } from '../protocol/ids.ts';
import { inherited, scopesOf, tagsOf, type TreeNode } from './nodes.ts';
import type { Trial } from './trial.ts';

export interface Task {
  annotations: object[];
  [member: string]: unknown;
}

const tasks = new WeakMap<TreeNode, Task>();
const nodes = new WeakMap<object, TreeNode>();
const repeats = new WeakMap<Trial, number>();
let place: { root: string; suite: string | null } = { root: '', suite: null };
const latest = new WeakMap<TreeNode, { trial: Trial; context: object }>();

export function showInTask(trial: Trial, context: object): void {
  latest.set(trial.node, { trial, context });
}

/** `repeat` counts the goes before this one that were repeats, not retries. */
export function countRepeat(trial: Trial, repeat: number): void {
  repeats.set(trial, repeat);
}

function resultOf(trial: Trial): object {
  const { failures, cutShort, phase, number } = trial;
  const repeat = repeats.get(trial) ?? 0;
  const state = failures.length > 0 ? 'fail' : cutShort ? 'skip' : phase === 'teardown' ? 'pass' : 'run';
  return { state, errors: state === 'fail' ? failures : undefined, retryCount: number - repeat, repeatCount: repeat };
}

function childrenOf(node: TreeNode): Task[] {
  if (node.kind === 'test') return [];
  return node.children.flatMap((child) => (child.kind === 'rows' ? childrenOf(child) : [taskOf(child)]));
}

/** Ids and the tree are whole only once the file is collected, so what comes from them is read late. */
function createTask(node: TreeNode): Task {
  const line = [...scopesOf(node), node];
  const file = line.find(({ kind }) => kind === 'file') ?? node;
  const suite = scopesOf(node).findLast(({ kind }) => kind === 'describe');
  const fileName = (): string => file.id.split(ID_SEPARATOR)[0] as string;
  const settings = (): Trial['host']['settings'] | undefined => latest.get(node)?.trial.host.settings;
  const task: Task = {
    type: node.kind === 'test' ? 'test' : 'suite',
    fullTestName: node.titlePath.join(' > '),
    mode: inherited(node, 'todo') ? 'todo' : inherited(node, 'skip') ? 'skip' : 'run',
    meta: Object.assign({}, ...line.map(({ options }) => options.meta)),
    annotations: [],
    concurrent: inherited(node, 'concurrent'),
    fails: Boolean(inherited(node, 'xfail')) || undefined,
    retry: inherited(node, 'retry'),
    repeats: inherited(node, 'repeats'),
  };
  const late: Record<string, () => unknown> = {
    id: () => node.id,
    name: () => (node === file ? fileName() : node.title),
    fullName: () => [fileName(), ...node.titlePath].join(' > '),
    file: () => taskOf(file),
    suite: () => suite && taskOf(suite),
    result: () => {
      const trial = latest.get(node)?.trial;
      return trial && resultOf(trial);
    },
    ...(node === file && { filepath: () => resolve(place.root, fileName()), projectName: () => place.suite ?? '' }),
    ...(node.kind === 'test'
      ? {
          tags: () => tagsOf(node),
          timeout: () => inherited(node, 'timeout') ?? settings()?.timeout,
          context: () => latest.get(node)?.context,
        }
      : { tasks: () => childrenOf(node) }),
  };
  for (const [name, get] of Object.entries(late)) {
    const set = (value: unknown): unknown => Object.defineProperty(task, name, { value, writable: true });
    Object.defineProperty(task, name, { get, set, enumerable: name !== 'context', configurable: true });
  }
  nodes.set(task, node);
  return task;
}

export function nodeOf(task: object): TreeNode | undefined {
  return nodes.get(task);
}

export function placeTasks(given: typeof place): void {
  place = given;
}

export function taskOf(node: TreeNode): Task {
  let task = tasks.get(node);
  if (!task) tasks.set(node, (task = createTask(node)));
  return task;
}
