// The life of what the user adds to a session in the main process: plugins and global set-up.
import type { RunConfig } from '../config/run-config.ts';
import { UsageError } from '../protocol/errors.ts';
import type { PluginModule } from '../protocol/messages.ts';
import type { Plugin } from '../protocol/plugins.ts';
import type { RunError } from '../protocol/results.ts';
import { runGlobalSetup, type Teardown } from './global-setup.ts';
import { loadPlugin } from './plugins.ts';
import { UserCode } from './user-code.ts';

type RunHook = 'beforeRun' | 'afterRun' | 'beforeSuite' | 'afterSuite';

export class Extensions {
  readonly provided: Record<string, unknown>;
  readonly workerModules: PluginModule[] = [];
  readonly #config: RunConfig;
  readonly #userCode: UserCode;
  readonly #plugins: Plugin[] = [];
  readonly #teardowns: Teardown[] = [];
  #started = false;
  /** That of the run under way. */
  #signal?: AbortSignal;

  constructor(config: RunConfig) {
    this.#config = config;
    this.#userCode = new UserCode(config);
    this.provided = { ...config.provide };
  }

  /** Resolves to whether all are there. Throws `UsageError` for a plugin that is wrongly made. */
  async load(): Promise<boolean> {
    const { plugins, root } = this.#config;
    for (const entry of plugins) {
      const add = async (): Promise<void> => {
        const { plugin, workerModule } = await loadPlugin(entry, root, this.#userCode.loader);
        if (this.#plugins.some(({ name }) => name === plugin.name)) {
          throw new UsageError(`two plugins are named "${plugin.name}". Remove or rename one.`);
        }
        this.#plugins.push(plugin);
        if (workerModule) this.workerModules.push(workerModule);
      };
      const label = typeof entry.use === 'string' ? entry.use : entry.use.name;
      if (!(await this.#userCode.attempt(`plugin ${label}`, 'loading', add))) return false;
    }
    return true;
  }

  /** Resolves to whether tests can run. What failed is undone, so that a later run may try again. */
  async start(signal: AbortSignal): Promise<boolean> {
    this.#signal = signal;
    if (this.#started) return true;
    let isReady = true;
    for (const plugin of this.#plugins) {
      const id = `plugin ${plugin.name}`;
      this.#teardowns.push({ id, during: 'shutdown', run: () => plugin.shutdown?.() });
      isReady &&= await this.#userCode.attempt(id, 'initialize', () => plugin.initialize?.(this.#config.user), signal);
    }
    const into = { provided: this.provided, teardowns: this.#teardowns };
    this.#started = isReady && (await runGlobalSetup(this.#config, this.#userCode, into, signal));
    if (!this.#started) await this.#tearDown();
    return this.#started;
  }

  /** Resolves to whether every plugin's hook came to its end. */
  async call<Name extends RunHook>(name: Name, ...args: Parameters<NonNullable<Plugin[Name]>>): Promise<boolean> {
    let allPassed = true;
    for (const plugin of this.#plugins) {
      const hook = plugin[name];
      if (!hook) continue;
      const [id, work] = [`plugin ${plugin.name}`, (): unknown => Reflect.apply(hook, plugin, args)];
      const passed = await (name.startsWith('before')
        ? this.#userCode.attempt(id, name, work, this.#signal)
        : this.#userCode.conclude(id, name, work));
      allPassed &&= passed;
    }
    return allPassed;
  }

  takeErrors(): RunError[] {
    return this.#userCode.errors.splice(0);
  }

  /** The project files that global set-up and plugins have loaded. */
  sources(): string[] {
    return [...this.#userCode.loader.dependencies().loaded.keys()];
  }

  async #tearDown(): Promise<void> {
    for (let next = this.#teardowns.pop(); next; next = this.#teardowns.pop()) {
      await this.#userCode.conclude(next.id, next.during, next.run);
    }
  }

  async close(): Promise<void> {
    await this.#tearDown();
    // An error that a teardown left for the next turn of the event loop still counts.
    await new Promise((resolve) => setImmediate(resolve));
    this.#userCode.close();
  }
}
