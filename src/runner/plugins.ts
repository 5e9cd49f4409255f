// Finds and checks the config's plugins.
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { PluginEntry } from '../config/run-config.ts';
import { fs } from '../host/originals.ts';
import { nearest } from '../host/suggest.ts';
import type { Loader } from '../modules/loader.ts';
import { UsageError } from '../protocol/errors.ts';
import type { PluginModule } from '../protocol/messages.ts';
import type { Plugin } from '../protocol/plugins.ts';

const HOOKS = ['initialize', 'shutdown', 'beforeRun', 'afterRun', 'beforeSuite', 'afterSuite'];
const WORKER_HOOKS = ['beforeTest', 'afterTest', 'onTestFailure'];
const KEYS = ['name', 'worker', 'options', ...HOOKS];

export interface LoadedPlugin {
  plugin: Plugin;
  workerModule: PluginModule | null;
}

function checked(value: unknown, label: string): Plugin {
  const plugin = Object(value) as Record<string, unknown>;
  if (typeof plugin.name !== 'string' || plugin.name === '') throw new UsageError(`${label} has no name. Give it one.`);
  for (const [key, member] of Object.entries(plugin)) {
    const isFunction = typeof member === 'function';
    if (HOOKS.includes(key) && member !== undefined && !isFunction) {
      throw new UsageError(`plugin ${plugin.name}: ${key} must be a function.`);
    }
    if (KEYS.includes(key) || !isFunction) continue;
    const meant = nearest(key, HOOKS);
    const advice = WORKER_HOOKS.includes(key)
      ? 'It belongs in the module that the plugin names under "worker".'
      : meant
        ? `Did you mean "${meant}"?`
        : `The hooks are ${HOOKS.join(', ')}.`;
    throw new UsageError(`plugin ${plugin.name} has the unknown hook "${key}". ${advice}`);
  }
  return value as Plugin;
}

function find(specifier: string, folder: string, loader: Loader, label: string): string {
  const plain = resolve(folder, specifier);
  if (fs.statSync(plain, { throwIfNoEntry: false })?.isFile()) return plain;
  try {
    return loader.resolve(specifier, join(folder, 'package.json'));
  } catch {
    throw new UsageError(`${label} "${specifier}" was not found from ${folder}.`);
  }
}

async function build(given: unknown, options: PluginEntry['options']): Promise<unknown> {
  if (typeof given !== 'function') return given;
  const isClass = Function.prototype.toString.call(given).startsWith('class');
  return isClass ? Reflect.construct(given, [options]) : given(options);
}

export async function loadPlugin({ use, options }: PluginEntry, root: string, loader: Loader): Promise<LoadedPlugin> {
  let given: unknown = use;
  let folder = root;
  if (use === 'screenshots') given = (await import('../plugins/screenshots/plugin.ts')).screenshots;
  else if (typeof use === 'string') {
    const path = find(use, root, loader, 'the plugin');
    const exports = await loader.importFile(path);
    [given, folder] = [exports.default ?? { ...exports }, dirname(path)];
  }
  const plugin = checked(await build(given, options), typeof use === 'string' ? `the plugin ${use}` : 'a plugin');
  if (plugin.worker === undefined) return { plugin, workerModule: null };
  const place = typeof plugin.worker === 'string' ? plugin.worker : plugin.worker.href;
  const specifier = place.startsWith('file:') ? fileURLToPath(place) : place;
  const path = find(specifier, folder, loader, `the worker module of plugin ${plugin.name},`);
  const workerOptions = plugin.options ?? options;
  try {
    JSON.stringify(workerOptions);
  } catch {
    throw new UsageError(`plugin ${plugin.name}: its options hold a BigInt or a cycle. Its worker module needs JSON.`);
  }
  return { plugin, workerModule: { name: plugin.name, path, options: workerOptions } };
}
