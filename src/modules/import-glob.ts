// Vite's `import.meta.glob`, worked out when it is called.
import { posix, relative } from 'node:path';
import { withRealHost } from '../compile/real-host.ts';
import { projectPath } from '../host/paths.ts';
import { defaultRuleOf, namespaceOf } from './interop.ts';
import { importInstance, instanceFor, requireInstance } from './registry.ts';
import { registryOf, type Exports, type Instance } from './state.ts';

export interface GlobOptions {
  eager?: boolean;
  import?: string;
  query?: string | Record<string, string>;
  as?: string;
  exhaustive?: boolean;
}

/** Keys as Vite writes them: from the root for a pattern that starts with `/`, and otherwise from the importer. */
function matches({ unit, registry }: Instance, patterns: string[], exhaustive: boolean): string[] {
  const { root } = registry.graph.settings;
  const { folder } = unit;
  const unsupported = patterns.find((pattern) => !/^!?(?:\.{0,2}\/|\*\*)/.test(pattern));
  if (unsupported !== undefined)
    throw new TypeError(`An import.meta.glob pattern must start with ./ or /, and '${unsupported}' does not`);
  const fromRoot = patterns.some((pattern) => /^(?:\/|\*\*)/.test(pattern));
  const glob = require('fast-glob') as typeof import('fast-glob');
  const absolute = (pattern: string): string =>
    pattern.startsWith('**')
      ? `/${pattern}`
      : pattern[0] === '/'
        ? glob.convertPathToPattern(root) + pattern
        : posix.join(glob.convertPathToPattern(folder), pattern);
  const included = patterns
    .filter((pattern) => pattern[0] !== '!')
    .map((pattern) => absolute(pattern.replace(/^\*\*/, '/**')));
  const ignore = patterns.filter((pattern) => pattern[0] === '!').map((pattern) => absolute(pattern.slice(1)));
  if (!exhaustive) ignore.push(absolute('/**/node_modules/**'));
  return glob
    .sync(included, { ignore, dot: exhaustive, absolute: true })
    .filter((path) => relative(path, unit.path) !== '')
    .map((path) => (fromRoot ? `/${projectPath(root, path)}` : projectPath(folder, path).replace(/^(?!\.\.\/)/, './')))
    .sort();
}

export function importGlob(instance: Instance, patterns: string | string[], options: GlobOptions = {}): Exports {
  const { eager, as, query = as ?? '', import: name = as ? 'default' : '*' } = options;
  const suffix = String(typeof query === 'string' ? query : new URLSearchParams(query)).replace(/^(?=[^?])/, '?');
  const rule = defaultRuleOf(instance);
  const pick = (namespace: Exports): unknown => (name === '*' ? namespace : namespace[name]);
  const entries = withRealHost(() => matches(instance, [patterns].flat(), options.exhaustive === true)).map((key) => {
    const find = (): Instance => instanceFor(instance, key + suffix, 'import');
    if (!eager) return [key, () => importInstance(registryOf(instance), find, rule).then(pick)];
    const target = find();
    requireInstance(target, instance);
    return [key, pick(namespaceOf(target, rule))];
  });
  return Object.fromEntries(entries);
}
