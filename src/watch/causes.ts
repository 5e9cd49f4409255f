import { projectPath } from '../host/paths.ts';
import { plural } from '../reporters/terminal/text.ts';

/** Why something must run again. */
export type Cause =
  | { path: string; kind: 'functions'; names: string[] }
  | { path: string; kind: 'changed' | 'cosmetic' | 'created' | 'deleted' };

const MAX_LISTED = 3;

export function listed(items: string[], noun: string): string {
  if (items.length <= MAX_LISTED) return items.join(', ');
  return `${items.slice(0, MAX_LISTED).join(', ')} and ${plural(items.length - MAX_LISTED, `more ${noun}`)}`;
}

const WEIGHT: Record<Cause['kind'], number> = { cosmetic: 0, functions: 1, changed: 2, created: 3, deleted: 4 };

function merged(a: Cause | undefined, b: Cause): Cause {
  if (a?.kind === 'functions' && b.kind === 'functions') return { ...a, names: [...a.names, ...b.names] };
  return a && WEIGHT[a.kind] > WEIGHT[b.kind] ? a : b;
}

function causeText(cause: Cause, root: string): string {
  const path = projectPath(root, cause.path) || '.';
  switch (cause.kind) {
    case 'functions':
      return `${path}: ${listed([...new Set(cause.names)], 'function')} changed`;
    case 'cosmetic':
      return `${path}: only comments, types or layout changed`;
    case 'changed':
      return `${path} changed`;
    case 'created':
      return `${path} is new`;
    case 'deleted':
      return `${path} was deleted`;
  }
}

/** `src/cart.ts: total() changed`. */
export function causesText(causes: Iterable<Cause>, root: string): string {
  const byPath = new Map<string, Cause>();
  for (const cause of causes) byPath.set(cause.path, merged(byPath.get(cause.path), cause));
  const sorted = [...byPath.values()].toSorted((a, b) => (a.path < b.path ? -1 : 1));
  return listed(
    sorted.map((cause) => causeText(cause, root)),
    'change',
  );
}

/** `src/cart.ts: total() changed, 2 of 188 files`. */
export function reasonLine(reason: string, chosen: number, total: number): string {
  return `${reason}, ${chosen} of ${plural(total, 'file')}`;
}
