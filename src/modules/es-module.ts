// Runs an ES module: the function that it was compiled to, and what that function calls.
import type { CommonJsName, Links, ModuleFunction } from '../compile/module-code.ts';
import { importFor, requireFor } from './commonjs.ts';
import { importMetaFor } from './import-meta.ts';
import { isStrict, linkProvided, linksOf, meetInPlace, meetRequests } from './linking.ts';
import { moduleObjectFor } from './module-object.ts';
import { setExport, sortExports } from './namespace.ts';
import { isObject, type Exports, type Instance, type ModuleBody } from './state.ts';

const { defineProperty, setPrototypeOf } = Object;

const CONSTANT = new Proxy(
  {},
  {
    set() {
      throw new TypeError('Assignment to constant variable.');
    },
  },
);

/** What compiled code calls. */
class Runtime {
  readonly #instance: Instance;
  #meta: object | undefined;

  constructor(instance: Instance) {
    this.#instance = instance;
  }

  declare(exports: Exports, bind?: ModuleBody['bind']): Exports {
    const instance = this.#instance;
    defineProperty(exports, '__esModule', { value: true, writable: true, configurable: true });
    // Under Jest exports are an ordinary object, and equal to one.
    if (instance.registry.graph.settings.moduleMocks !== 'jest') {
      setPrototypeOf(defineProperty(exports, Symbol.toStringTag, { value: 'Module', configurable: true }), null);
    }
    instance.exports = exports;
    if (instance.moduleObject && !instance.body?.mixed) instance.moduleObject.exports = exports;
    (instance.body as ModuleBody).bind = bind;
    const links = linksOf(instance) as Links;
    if (links.hoists) linkProvided(instance, links);
    return exports;
  }

  set(name: string, value: unknown): true {
    setExport(this.#instance, name, value);
    return true;
  }

  first(value: unknown): unknown {
    return value;
  }

  nameDefault(anonymous: object): void {
    defineProperty(anonymous, 'name', { value: 'default' });
  }

  link(): Promise<unknown> | undefined {
    return meetRequests(this.#instance, linksOf(this.#instance) as Links);
  }

  imports(end: number): void {
    meetInPlace(this.#instance, end);
  }

  get import(): unknown {
    return importFor(this.#instance);
  }

  get meta(): object {
    return (this.#meta ??= importMetaFor(this.#instance));
  }

  get constant(): object {
    return CONSTANT;
  }
}

function commonJsValue(instance: Instance, name: CommonJsName, module: { exports: unknown } | undefined): unknown {
  if (name === 'require') return requireFor(instance);
  if (name === 'module') return module;
  if (name === 'exports') return module?.exports;
  return name === '__filename' ? instance.unit.path : instance.unit.folder;
}

/** Calls the compiled function. An asynchronous module starts; any other is declared, and waits to be run. */
export function instantiate(instance: Instance, links: Links): Promise<void> | undefined {
  const sorted = !isStrict(instance);
  const body: ModuleBody = {
    steps: undefined,
    bind: undefined,
    linked: [],
    next: 0,
    own: undefined,
    linkedAhead: false,
    lazy: false,
    running: false,
    sorted,
    mixed: undefined,
  };
  instance.body = body;
  if (links.locals.includes('module') || links.locals.includes('exports')) {
    const initial = {};
    body.mixed = { initial, module: Object.assign(moduleObjectFor(instance), { exports: initial }) };
  }
  const locals = links.locals.map((name) => commonJsValue(instance, name, body.mixed?.module));
  const result = (instance.unit.run as ModuleFunction).call(undefined, new Runtime(instance), ...locals);
  if (links.async) return result as Promise<void>;
  (body.steps = result as Generator).next();
  return undefined;
}

/** Takes up whatever an ES module put on `module.exports`. */
function adoptCommonJsExports(instance: Instance, { module, initial }: NonNullable<ModuleBody['mixed']>): void {
  const { exports } = module;
  const namespace = instance.exports as Exports;
  const names = isObject(exports) ? Object.keys(exports) : [];
  if (exports === initial && names.length === 0) return void (module.exports = namespace);
  if (Object.keys(namespace).length === 0 || exports !== initial) instance.module = module;
  if (Object.keys(namespace).length === 0) return void (instance.shape = 'commonjs');
  for (const name of names) if (!(name in namespace)) setExport(instance, name, (exports as Exports)[name]);
  if (!('default' in namespace)) setExport(instance, 'default', exports);
}

export function evaluateEsModule(instance: Instance, links: Links): Promise<unknown> | void {
  const running = instance.body ? undefined : instantiate(instance, links);
  const body = instance.body as ModuleBody;
  const finish = (): void => {
    body.steps?.next();
    body.steps = undefined;
    if (body.mixed) adoptCommonJsExports(instance, body.mixed);
    const { unsorted } = instance.registry;
    if (unsorted.length > 0 && unsorted.every((other) => other.state === 'done' || other === instance)) {
      for (const other of unsorted) if (other.stars) sortExports(other);
      if (!instance.parent?.body?.linkedAhead) unsorted.length = 0;
    }
  };
  if (running) return running.then(finish);
  if (links.hoists) body.steps?.next();
  const waiting = meetRequests(instance, links);
  return waiting ? waiting.then(finish) : finish();
}
