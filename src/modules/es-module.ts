// Links and runs an ES module. Requests are met in order, as they are reached, so that an earlier import can mock a
// later one. Only when a cycle turns up is the rest linked ahead, which is when that can be observed.

import type { CommonJsName, Links, ModuleFunction, Request } from '../compile/module-code.ts';
import { importFor, requireFor } from './commonjs.ts';
import { importMetaFor } from './import-meta.ts';
import { defaultHolder, defaultRuleOf, namespaceOf } from './interop.ts';
import { moduleObjectFor } from './module-object.ts';
import { defineLazily, exportsOf, forward, forwardAll, setExport, sortExports } from './namespace.ts';
import { instanceFor, requireInstance, start, waitsFor } from './registry.ts';
import { hasFile, isObject, registryOf, type Exports, type Instance, type ModuleBody } from './state.ts';
import { errorAt } from './units.ts';

const { defineProperty, setPrototypeOf } = Object;
const RealPromise = Promise;

const CONSTANT = new Proxy(
  {},
  {
    set() {
      throw new TypeError('Assignment to constant variable.');
    },
  },
);

const linksOf = ({ unit: { code }, mock }: Instance): Links | undefined =>
  code?.format === 'esm' && !mock ? code.links : undefined;

function isStrict({ unit: { code }, registry }: Instance): boolean {
  return registry.graph.settings.imports !== 'loose' && code?.format === 'esm' && code.style !== 'commonjs';
}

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

  /** Meets the requests up to `end`, in the middle of the body, where nothing can be waited for. */
  imports(end: number): void {
    const instance = this.#instance;
    const body = instance.body as ModuleBody;
    const { requests } = linksOf(instance) as Links;
    for (; body.next < end; body.next++) {
      const target = instanceFor(instance, (requests[body.next] as Request).specifier, 'import');
      requireInstance(target, instance);
      if (target.state !== 'done') linkAhead(target);
      connect(instance, requests, body.next, target);
    }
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
function instantiate(instance: Instance, links: Links): Promise<void> | undefined {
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

function checkNames(instance: Instance, { needs, specifier }: Request, target: Instance): void {
  const isKnown = target.shape === 'module' ? !target.mock : target.unit.origin === 'builtin' && !target.mock;
  if (!needs || !isKnown || !isStrict(instance)) return;
  const exports = exportsOf(target);
  for (const name of needs) {
    if (name in exports || (name === 'default' && target.shape !== 'module')) continue;
    throw errorAt(
      instance.unit,
      specifier,
      'SyntaxError',
      `The requested module '${specifier}' does not provide an export named '${name}'`,
    );
  }
}

/** Ties one request to its target: sets the importer's variables, and starts following re-exports. */
function connect(instance: Instance, requests: Request[], index: number, target: Instance): void {
  const request = requests[index] as Request;
  const { bind, linked } = instance.body as ModuleBody;
  const rule = defaultRuleOf(instance);
  if (bind) {
    if (request.namedSlot !== undefined) bind(request.namedSlot, exportsOf(target));
    if (request.defaultSlot !== undefined) bind(request.defaultSlot, defaultHolder(target, rule));
    if (request.namespaceSlot !== undefined) bind(request.namespaceSlot, namespaceOf(target, rule));
  }
  if (target.state === 'done' && !target.body?.linkedAhead) checkNames(instance, request, target);
  if (linked[index] === target && target.shape === 'module') return;
  linked[index] = target;
  if (request.star) forwardAll(instance, target, isStrict(instance));
  for (const [name, as] of request.forwards ?? []) {
    if (name === '*') setExport(instance, as, namespaceOf(target, rule));
    else forward(instance, target, name === 'default' ? defaultHolder(target, rule) : exportsOf(target), name, as);
  }
}

/** Until a request is met, using what it imports says so. */
function bindUnready(instance: Instance, { specifier, namedSlot, defaultSlot, namespaceSlot }: Request): void {
  const get = (_: object, key: string | symbol): never => {
    const hint = linksOf(instance)?.hoists
      ? '. Hoisted code and mock factories run before the imports: import it inside them instead.'
      : '';
    throw new ReferenceError(`Cannot access '${String(key)}' of '${specifier}' before initialization${hint}`);
  };
  for (const slot of [namedSlot, defaultSlot, namespaceSlot])
    if (slot !== undefined) instance.body?.bind?.(slot, new Proxy({}, { get }));
}

/** Hoisted calls need the test API before any other import is evaluated. */
function linkProvided(instance: Instance, { requests }: Links): void {
  const { host } = registryOf(instance).graph;
  requests.forEach(({ specifier }, index) => {
    if (!host.provide?.(specifier)) return bindUnready(instance, requests[index] as Request);
    const target = instanceFor(instance, specifier, 'import');
    start(target);
    connect(instance, requests, index, target);
  });
}

/** Code that runs before this module has finished may call its functions, and they may use any of its imports. */
function linkAhead(instance: Instance): void {
  const links = linksOf(instance);
  if (!links || instance.state === 'done' || instance.state === 'failed' || instance.body?.linkedAhead) return;
  if (!instance.body && !links.async) instantiate(instance, links);
  const { body } = instance;
  if (!body) return;
  body.linkedAhead = true;
  const exports = instance.exports as Exports;
  for (const name of isStrict(instance) && !body.running ? links.lexical : []) {
    defineLazily(exports, name, () => {
      throw new ReferenceError(`Cannot access '${name}' before initialization`);
    });
  }
  // Its hoisted mocks, which have not run yet, decide what its requests mean.
  if ((links.hoists && instance.state === 'new') || registryOf(instance).hooks) return;
  for (let index = body.next; index < links.eager; index++) {
    try {
      const target = instanceFor(instance, (links.requests[index] as Request).specifier, 'import');
      if (!hasFile(target.unit) && !target.mock) start(target);
      linkAhead(target);
      if (target.body || target.state === 'done') connect(instance, links.requests, index, target);
      else bindUnready(instance, links.requests[index] as Request);
    } catch {
      // It will be thrown again when the request is reached.
    }
  }
}

/** Evaluates what a module imports. Gives a promise only if there is something to wait for. */
function meetRequests(instance: Instance, links: Links, waits: Promise<unknown>[] = []): Promise<unknown> | undefined {
  const body = instance.body as ModuleBody;
  const { requests } = links;
  for (; body.next < links.eager; body.next++) {
    const index = body.next;
    const target = instanceFor(instance, (requests[index] as Request).specifier, 'import');
    if (target.state !== 'done') {
      instance.needs.push(target);
      start(target);
    }
    const { pending } = target;
    if (pending && !waitsFor(target, instance)) {
      // In Node, later imports do not wait for an earlier one's top-level await. In Vitest they do.
      if (!isStrict(instance) || !target.body) {
        return pending.then(() => {
          connect(instance, requests, body.next++, target);
          return meetRequests(instance, links, waits);
        });
      }
      waits.push(pending.then(() => connect(instance, requests, index, target)));
      waits.at(-1)?.catch(() => {});
    } else if (target.state !== 'done') linkAhead(target);
    connect(instance, requests, index, target);
  }
  if (waits.length > 0) return RealPromise.all(waits).then(() => void (body.running = true));
  body.running = true;
  return undefined;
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
