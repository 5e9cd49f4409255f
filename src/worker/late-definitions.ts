// Mocha lets a running test or hook call `describe`. Such a describe runs after all the others, as part of the last file.
import type { FileOrder } from '../protocol/messages.ts';
import type { Settings } from '../protocol/settings.ts';
import { closeCollection, collect, nameNodes } from '../tree/collect.ts';
import { execute } from '../tree/execute.ts';
import type { Host } from '../tree/host.ts';
import { createScope, type ScopeNode } from '../tree/nodes.ts';
import { planFile, type FilePlan } from './plan-files.ts';

export interface LastFile {
  scope: ScopeNode;
  topHooks: ScopeNode;
  order: FileOrder;
  plan: FilePlan;
}

/** Takes definitions from now on, and gives the function that runs them. */
export async function takeLateDefinitions(
  last: LastFile,
  settings: Settings,
  host: Host,
): Promise<() => Promise<void>> {
  const { topHooks, order, plan } = last;
  const open = async (): Promise<ScopeNode> => {
    const scope = createScope('file', last.scope);
    last.scope.children.pop();
    await collect({ scope, topHooks, path: order.path, rules: settings.rules, onProgress() {} }, async () => {});
    return scope;
  };
  let holder = await open();
  return async () => {
    // Whoever names tests wants no others.
    while (holder.children.length > 0 && !order.selection.targets && !host.stopped()) {
      const late = holder;
      holder = await open();
      // The file is planned again as a whole, so that ids and positions carry on from those that it has.
      const resume = { done: plan.all.map(({ index }) => index), failed: [] };
      late.children.unshift(...plan.all);
      nameNodes(late, order.file);
      plan.all = planFile(late, { ...order, resume }, settings).all;
      await execute(late, { ...host, enterFile() {}, leaveFile() {} });
    }
    closeCollection();
  };
}
