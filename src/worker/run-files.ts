// Loads the files of an order into one tree, and runs it.
import { beginAssertions, endAssertions } from '../assertions/lifecycle.ts';
import { endMocks } from '../mocks/lifecycle.ts';
import type { FileOrder, Order } from '../protocol/messages.ts';
import { sharesOneProcess } from '../protocol/settings.ts';
import { execute } from '../tree/execute.ts';
import type { Host } from '../tree/host.ts';
import { createScope, type ScopeNode, type TestNode } from '../tree/nodes.ts';
import { flushOutput } from './capture.ts';
import { queue, send } from './channel.ts';
import { createHost, isStopped } from './host.ts';
import { takeLateDefinitions } from './late-definitions.ts';
import { loadFile } from './load-file.ts';
import { applyFocus, planFile, type FilePlan } from './plan-files.ts';
import { loadPlugins } from './plugin-hooks.ts';
import { ROOT_ID, type Reporting } from './reporting.ts';
import type { Workplace } from './workplace.ts';

/** Whether hooks outside any describe belong to all the files, and so end after the last of them. */
function sharesRoot(order: Order, { settings }: Workplace): boolean {
  return order.files.length > 1 || sharesOneProcess(settings);
}

async function loadAll(order: Order, workplace: Workplace, reporting: Reporting): Promise<ScopeNode> {
  const root = createScope('root', null);
  root.id = ROOT_ID;
  const loads = order.files.map((file, index) => ({ file, index, runs: true }));
  for (const file of order.finished ?? []) {
    const at = loads.findIndex(({ index, runs }) => runs && index === file.before);
    loads.splice(at < 0 ? loads.length : at, 0, {
      file,
      index: Math.min(file.before, order.files.length - 1),
      runs: false,
    });
  }
  for (const [position, { file, index, runs }] of loads.entries()) {
    reporting.file = index;
    send({ type: 'loading', file: index });
    const scope = createScope('file', root);
    scope.fileIndex = index;
    const topHooks = sharesRoot(order, workplace) ? root : scope;
    const place = { scope, topHooks, isFirst: position === 0, isLast: position === loads.length - 1 };
    const failed = await loadFile(file, place, workplace, reporting);
    if (failed || !runs) root.children.pop();
    if (failed === 'set-up file' || isStopped()) break;
  }
  return root;
}

export async function runFiles(
  order: Order,
  workplace: Workplace,
  reporting: Reporting,
  onLoaded: (host: Host) => void,
): Promise<void> {
  const { settings, isolation } = workplace;
  const plans = new Map<ScopeNode, FilePlan>();
  const passed = new Set<TestNode>();
  const pathOf = (index: number): string => (order.files[index] as FileOrder).path;
  let asserting: number | null = 0;
  let runLateDefinitions: (() => Promise<void>) | undefined;

  const endFileAssertions = async (plan?: FilePlan): ReturnType<typeof endAssertions> => {
    asserting = null;
    const tests = plan?.all.map((test) => ({ titlePath: test.titlePath, ranToEnd: passed.has(test) }));
    return endAssertions(tests ?? null, { keep: settings.isolate === 'none' }).catch((thrown: unknown) => {
      reporting.stage = 'running';
      reporting.failFile(thrown, 'saving snapshots');
      return undefined;
    });
  };
  const enterFile = async ({ fileIndex }: ScopeNode): Promise<void> => {
    reporting.file = fileIndex;
    queue({ type: 'file-start', file: fileIndex });
    if (asserting === fileIndex) return;
    if (asserting !== null) await endFileAssertions();
    await beginAssertions({ path: pathOf((asserting = fileIndex)), settings });
  };
  const leaveFile = async (scope: ScopeNode): Promise<void> => {
    if (scope === scope.parent?.children.at(-1)) await runLateDefinitions?.();
    if (!sharesRoot(order, workplace)) await settle();
    send({ type: 'busy' });
    if (settings.isolate !== 'none') endMocks();
    const snapshots = await endFileAssertions(plans.get(scope));
    flushOutput();
    queue({ type: 'file-end', file: scope.fileIndex, snapshots });
  };
  const settle = (): Promise<void> => {
    reporting.stage = 'after-tests';
    send({ type: 'settling' });
    return isolation.settle();
  };

  await beginAssertions({ path: pathOf(0), settings });
  const plugins = order.mode === 'list' ? [] : await loadPlugins(workplace, reporting);
  if (plugins) {
    const root = await loadAll(order, workplace, reporting);
    if (order.mode !== 'list') applyFocus(root, settings, reporting);
    for (const scope of root.children as ScopeNode[]) {
      plans.set(scope, planFile(scope, order.files[scope.fileIndex] as FileOrder, settings));
    }
    const oneAtATime = order.mode === 'one-at-a-time';
    const host = createHost(workplace, reporting, { plugins, passed, enterFile, leaveFile, oneAtATime });
    onLoaded(host);
    reporting.stage = 'running';
    const failedEarlier = [...plans.values()].flatMap((plan) => plan.failedEarlier);
    const [scope, plan] = [...plans].at(-1) ?? [];
    if (scope && plan && settings.lateDefinitions && order.mode !== 'list') {
      const topHooks = sharesRoot(order, workplace) ? root : scope;
      const last = { scope, plan, topHooks, order: order.files[scope.fileIndex] as FileOrder };
      runLateDefinitions = await takeLateDefinitions(last, settings, host);
    }
    if (order.mode === 'list') reportBrokenScopes(root, host);
    else await execute(root, host, failedEarlier);
  }
  if (reporting.stage !== 'after-tests') await settle();
  if (asserting !== null) await endFileAssertions();
}

function reportBrokenScopes(scope: ScopeNode, host: Host): void {
  if (scope.broken)
    host.scopeFailed(scope, { ...host.describe(scope.broken.thrown, scope.site), during: 'describe' }, 0);
  for (const child of scope.children) if (child.kind !== 'test') reportBrokenScopes(child, host);
}
