// Environment modules written for Vitest (an object with `setup`) or for Jest (a class).
import { isAbsolute, join } from 'node:path';
import type { Loader } from '../../modules/loader.ts';
import { MisuseError } from '../../protocol/errors.ts';
import { realGlobal } from '../isolation/primordials.ts';
import type { Environment, EnvironmentRequest } from './environment.ts';
import { openJsdom } from './jsdom.ts';

interface SetupModule {
  setup(global: object, options: object): Promise<{ teardown?(global: object): unknown } | undefined>;
}

interface JestConfig {
  projectConfig?: { testEnvironmentOptions?: Record<string, unknown> };
}

interface JestEnvironment {
  setup(): unknown;
  teardown(): unknown;
  handleTestEvent?: unknown;
}

type JestClass = new (config: JestConfig, context: object) => JestEnvironment;

const JEST_BASES = /^(NodeEnvironment|JSDOMEnvironment|BaseJSDOMEnvironment)$/;

function locate({ name, root }: EnvironmentRequest, loader: Loader): string {
  const isPath = name.startsWith('.') || isAbsolute(name) || name.startsWith('<rootDir>');
  const specifiers = isPath
    ? [name.replace('<rootDir>', root)]
    : [`vitest-environment-${name}`, `jest-environment-${name}`, name];
  for (const specifier of specifiers) {
    try {
      return loader.resolve(specifier, join(root, 'package.json'));
    } catch {
      // The next spelling may be the one.
    }
  }
  throw new MisuseError(`The environment "${name}" was not found. Use node, jsdom, happy-dom or the path of a module.`);
}

function refusal(name: string, reason: string): MisuseError {
  return new MisuseError(`The environment "${name}" is not supported: ${reason}.`);
}

/** Jest's own classes make a new realm, so the user's class is given a parent that works on this one. */
async function openJestClass(Custom: JestClass, request: EnvironmentRequest): Promise<Environment> {
  let child: { name: string; prototype: object } = Custom;
  while (child && !JEST_BASES.test(Object.getPrototypeOf(child)?.name)) child = Object.getPrototypeOf(child);
  if (!child) throw refusal(request.name, 'it extends neither jest-environment-node nor jest-environment-jsdom');
  const Original = Object.getPrototypeOf(child) as JestClass;
  let window: ReturnType<typeof openJsdom> | undefined;

  class Base {
    global = realGlobal;
    dom: object | undefined;

    constructor(config: JestConfig) {
      const options = config.projectConfig?.testEnvironmentOptions ?? request.options;
      // Such classes exist mostly to hand Node's `fetch` to the window, so it stays in sight.
      if (Original.name === 'NodeEnvironment') return;
      window = openJsdom({ ...request, options: { url: 'http://localhost/', ...options }, likeJest: false });
      this.dom = window.dom;
    }

    async setup(): Promise<void> {}

    async teardown(): Promise<void> {}
  }

  Object.defineProperty(Base, 'name', { value: Original.name });
  Object.setPrototypeOf(child, Base);
  Object.setPrototypeOf(child.prototype, Base.prototype);
  const projectConfig = { rootDir: request.root, globals: {}, testEnvironmentOptions: request.options };
  const config = { projectConfig, globalConfig: { rootDir: request.root } };
  try {
    const environment = new Custom(config, { console, testPath: request.path, docblockPragmas: {} });
    if (environment.handleTestEvent) throw refusal(request.name, 'handleTestEvent is never called; use a plugin');
    await environment.setup();
    return { leave: () => (async () => void (await environment.teardown()))().finally(() => window?.leave()) };
  } catch (error) {
    await window?.leave();
    throw error;
  }
}

export async function openCustom(request: EnvironmentRequest, loader: Loader): Promise<Environment> {
  if (request.name === 'edge-runtime') throw refusal(request.name, 'it needs a realm of its own');
  const exports = await loader.importFile(locate(request, loader));
  const outer = (exports.default ?? exports.TestEnvironment ?? exports) as { default?: unknown };
  const definition = (outer.default ?? outer) as Partial<SetupModule> | JestClass;
  if (typeof definition === 'function') return openJestClass(definition, request);
  if (!definition.setup) throw refusal(request.name, 'its default export has no setup(global, options) function');
  const opened = await definition.setup(realGlobal, request.options);
  return { leave: async () => void (await opened?.teardown?.(realGlobal)) };
}
