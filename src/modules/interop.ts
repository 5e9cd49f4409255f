// How a CommonJS value looks to an `import`.
import type { Rules } from '../protocol/dialects.ts';
import { exportsOf, sortExports } from './namespace.ts';
import { isObject, valueOf, type Exports, type Instance } from './state.ts';

export type DefaultRule = Rules['defaultImport'];

/** Each file gets the rule of the tool that would otherwise have loaded it. */
export function defaultRuleOf({ unit, registry }: Instance): DefaultRule {
  const rule = registry.graph.settings.defaultImport;
  const style = unit.code?.format === 'esm' ? unit.code.style : undefined;
  if (style === 'commonjs') return 'jest';
  if (style !== 'native') return rule;
  // Jest may run a project's true ES module as one or through Babel. Vitest's rule suits both.
  return unit.origin === 'dependency' || rule === 'node' ? 'node' : 'vitest';
}

function hasOwnDefault(instance: Instance, rule: DefaultRule): boolean {
  const value = valueOf(instance);
  if (instance.shape === 'data' || !isObject(value)) return false;
  if (instance.unit.origin === 'provided') return 'default' in value;
  if (rule === 'node' && !instance.mock) return false;
  return Boolean(value.__esModule) && (rule === 'jest' || 'default' in value);
}

/** The object whose `default` is the default import. */
export function defaultHolder(instance: Instance, rule: DefaultRule): Exports {
  return instance.shape === 'module' || hasOwnDefault(instance, rule)
    ? exportsOf(instance)
    : { default: valueOf(instance) };
}

/** Reads and writes go through to the exports, so a spy put on the namespace is seen by `require` too. */
function viewOf(exports: Exports, holder: Exports): Exports {
  const ownerOf = (key: PropertyKey): Exports => (key === 'default' ? holder : exports);
  const names = (): string[] => [...new Set([...Object.keys(exports), 'default'])];
  // Node's inspector shows a proxy's target, and asks it for this.
  const target = Object.create({
    [Symbol.for('nodejs.util.inspect.custom')]: () => ({ ...exports, default: holder.default }),
  });
  return new Proxy(target, {
    get: (_, key) =>
      key === Symbol.toStringTag
        ? 'Module'
        : key === 'then' && !Object.hasOwn(exports, key)
          ? undefined
          : ownerOf(key)[key],
    set: (_, key, value) => Reflect.set(ownerOf(key), key, value),
    has: (_, key) => key in ownerOf(key),
    ownKeys: names,
    getPrototypeOf: () => null,
    deleteProperty: (_, key) => Reflect.deleteProperty(ownerOf(key), key),
    defineProperty(_, key, descriptor) {
      const fixed = Reflect.getOwnPropertyDescriptor(ownerOf(key), key)?.configurable === false;
      return Reflect.defineProperty(ownerOf(key), key, fixed ? { ...descriptor, configurable: false } : descriptor);
    },
    getOwnPropertyDescriptor(_, key) {
      const owner = ownerOf(key);
      const descriptor = Reflect.getOwnPropertyDescriptor(owner, key);
      if (descriptor) return { ...descriptor, configurable: true };
      return key in owner && !(key in Object.prototype)
        ? { value: owner[key], writable: true, enumerable: false, configurable: true }
        : undefined;
    },
  });
}

/** What `import * as` and `import()` give. */
export function namespaceOf(instance: Instance, rule: DefaultRule): Exports {
  const exports = exportsOf(instance);
  if (instance.shape === 'module') {
    const { body } = instance;
    if (body?.sorted === false) {
      body.sorted = true;
      // In a cycle, more names may be on their way.
      if (body.linkedAhead || instance.state !== 'done') instance.registry.unsorted.push(instance);
      if (instance.stars) sortExports(instance);
    }
    return exports;
  }
  if (rule === 'jest' && hasOwnDefault(instance, rule)) return exports;
  const value = valueOf(instance);
  if (!instance.view || instance.view.of !== value || instance.view.rule !== rule) {
    instance.view = { of: value, rule, namespace: viewOf(isObject(value) ? value : {}, defaultHolder(instance, rule)) };
  }
  return instance.view.namespace;
}
