// Decides which of the collected tests run, and tells the main process.
import { MisuseError } from '../protocol/errors.ts';
import type { FileOrder, ListedTest } from '../protocol/messages.ts';
import type { Settings } from '../protocol/settings.ts';
import { tagsOf, testsIn, type ScopeNode, type TestNode, type TreeNode } from '../tree/nodes.ts';
import { applyOnly, arrange } from '../tree/plan.ts';
import { select, type LinesOf } from '../tree/select.ts';
import { queue } from './channel.ts';
import type { Reporting } from './reporting.ts';

export interface FilePlan {
  /** Every test of the file, chosen or not. */
  all: TestNode[];
  failedEarlier: TestNode[];
}

function listed(test: TestNode): ListedTest {
  const { id, titlePath, index } = test;
  const tags = tagsOf(test);
  return tags.length > 0 ? { id, titlePath, index, tags } : { id, titlePath, index };
}

function refuseOnly(node: TreeNode, { rules }: Settings, reporting: Reporting): void {
  const message = '.only leaves other tests out, and this is CI. Remove it, or pass --allow-only.';
  if (rules.strayOnly === 'warn') return reporting.warn(node.id, message);
  const error = new MisuseError(message);
  error.stack = `MisuseError: ${message}`;
  const subject = { file: node.fileIndex, id: node.id, titlePath: node.titlePath };
  reporting.fail(subject, { ...reporting.describe(error, node.site), during: '.only' });
}

export function applyFocus(root: ScopeNode, settings: Settings, reporting: Reporting): void {
  for (const scope of settings.rules.onlyScope === 'run' ? [root] : (root.children as ScopeNode[])) {
    for (const node of applyOnly(scope, settings.rules.innerOnly))
      if (!settings.allowOnly) refuseOnly(node, settings, reporting);
  }
}

export function planFile(scope: ScopeNode, { path, selection, resume }: FileOrder, settings: Settings): FilePlan {
  let finder: LinesOf | undefined;
  const linesOf: LinesOf = (node) => {
    finder ??= (require('./definition-lines.ts') as typeof import('./definition-lines.ts')).definitionLines(path);
    return finder(node);
  };
  const all = testsIn(scope);
  const { tests: keep, complaints } = select(scope, selection, linesOf);
  const tests = all.filter((test) => keep.has(test)).map(listed);
  queue({ type: 'collected', file: scope.fileIndex, tests, deselected: all.length - tests.length, complaints });
  for (const index of resume?.done ?? []) keep.delete(all[index] as TestNode);
  arrange(scope, {
    keep,
    first: new Set(selection.firstIds),
    seed: settings.seed,
    childOrder: settings.rules.childOrder,
  });
  return { all, failedEarlier: (resume?.failed ?? []).flatMap((index) => all[index] ?? []) };
}
