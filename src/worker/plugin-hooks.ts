import { nearest } from '../host/suggest.ts';
import { MisuseError } from '../protocol/errors.ts';
import type { WorkerHooks } from '../protocol/plugins.ts';
import type { WorkerPlugin } from '../tree/host.ts';
import type { Reporting } from './reporting.ts';
import type { Workplace } from './workplace.ts';

const HOOKS = ['beforeTest', 'afterTest', 'onTestFailure'];

function hooksOf(name: string, exports: Record<string, unknown>): WorkerHooks {
  const { default: whole, ...named } = exports;
  const hooks: Record<string, unknown> = { ...(typeof whole === 'object' ? whole : {}), ...named };
  for (const [key, value] of Object.entries(hooks)) {
    if (HOOKS.includes(key) === (typeof value === 'function')) continue;
    const meant = nearest(key, HOOKS);
    const problem = HOOKS.includes(key) ? `"${key}", which is not a function` : `the unknown hook "${key}"`;
    const advice = meant && meant !== key ? `Did you mean ${meant}?` : `The hooks are ${HOOKS.join(', ')}.`;
    throw new MisuseError(`The worker module of plugin ${name} exports ${problem}. ${advice}`);
  }
  return hooks as WorkerHooks;
}

/** Resolves to null when one of them is at fault. */
export async function loadPlugins(
  { plugins, loader }: Workplace,
  reporting: Reporting,
): Promise<WorkerPlugin[] | null> {
  const loaded: WorkerPlugin[] = [];
  for (const { name, path, options } of plugins) {
    try {
      loaded.push({ name, options, hooks: hooksOf(name, await loader.importFile(path)) });
    } catch (thrown) {
      reporting.failFile(thrown, `plugin ${name}`);
      return null;
    }
  }
  return loaded;
}
