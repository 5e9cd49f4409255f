// Requests are met in order, as they are reached, so that an earlier import can mock a later one. Only when a cycle
// turns up is the rest linked ahead, which is when that can be observed.
import type { Links, Request } from '../compile/module-code.ts';
import { instantiate } from './es-module.ts';
import { defaultHolder, defaultRuleOf, namespaceOf } from './interop.ts';
import { defineLazily, exportsOf, forward, forwardAll, setExport } from './namespace.ts';
import { instanceFor, requireInstance, start, waitsFor } from './registry.ts';
import { hasFile, isObject, registryOf, valueOf, type Exports, type Instance, type ModuleBody } from './state.ts';
import { errorAt } from './units.ts';

const RealPromise = Promise;

export const linksOf = ({ unit: { code }, mock }: Instance): Links | undefined =>
  code?.format === 'esm' && !mock ? code.links : undefined;

export function isStrict({ unit: { code }, registry }: Instance): boolean {
  return registry.graph.settings.imports !== 'loose' && code?.format === 'esm' && code.style !== 'commonjs';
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

function bareValue(importer: Instance, target: Instance): Exports | undefined {
  const value = linksOf(importer)?.bareNamespaces && target.shape !== 'module' ? valueOf(target) : undefined;
  return isObject(value) ? value : undefined;
}

/** Ties one request to its target: sets the importer's variables, and starts following re-exports. */
function connect(instance: Instance, requests: Request[], index: number, target: Instance): void {
  const request = requests[index] as Request;
  const { bind, linked } = instance.body as ModuleBody;
  const rule = defaultRuleOf(instance);
  if (bind) {
    if (request.namedSlot !== undefined) bind(request.namedSlot, exportsOf(target));
    if (request.defaultSlot !== undefined) bind(request.defaultSlot, defaultHolder(target, rule));
    if (request.namespaceSlot !== undefined)
      bind(request.namespaceSlot, bareValue(instance, target) ?? namespaceOf(target, rule));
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
export function linkProvided(instance: Instance, { requests }: Links): void {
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
export function meetRequests(
  instance: Instance,
  links: Links,
  waits: Promise<unknown>[] = [],
): Promise<unknown> | undefined {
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
      // In Node, later imports do not wait for an earlier one's top-level await. In Vitest they do, and a mock's
      // factory must not change their order.
      if (!isStrict(instance) || !target.body || registryOf(instance).mocks.size > 0) {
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

/** Meets the requests up to `end`, in the middle of the body, where nothing can be waited for. */
export function meetInPlace(instance: Instance, end: number): void {
  const body = instance.body as ModuleBody;
  const { requests } = linksOf(instance) as Links;
  for (; body.next < end; body.next++) {
    const target = instanceFor(instance, (requests[body.next] as Request).specifier, 'import');
    requireInstance(target, instance);
    if (target.state !== 'done') linkAhead(target);
    connect(instance, requests, body.next, target);
  }
}
