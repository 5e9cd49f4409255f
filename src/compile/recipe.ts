import { stringifyJson } from '../host/originals.ts';
import { isDependency } from '../host/paths.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import type { ModuleStyle } from './module-code.ts';
import type { Resolver } from './resolve/resolver.ts';
import { isTypeScript } from './resolve/tsconfig.ts';
import type { SourceRewrite } from './rewrites/rewrite.ts';
import { rewritesFor } from './rewrites/select.ts';

/** All that a file's compiled form depends on. The compiler sees nothing else, so the cache cannot miss an input. */
export interface Recipe {
  path: string;
  source: string;
  style: ModuleStyle;
  rewrites: SourceRewrite[];
  /** The settings that the rewrites were chosen by. */
  rewriteSettings?: unknown;
  /** Exports are listed by name, as in Node, and not in source order. */
  sorted: boolean;
  /** Whose rules hoist mocks. Absent in dependencies. */
  hoisting?: ModuleSettings['moduleMocks'];
  tsconfig?: Record<string, unknown>;
  /** TypeScript that its own tools compile to CommonJS without `esModuleInterop`. */
  bareNamespaces?: boolean;
  jsx?: ModuleSettings['jsx'];
  define?: Record<string, string>;
  /** Set when `source` is the output of a Jest transformer. */
  transformed?: { map: unknown };
}

const EMIT_OPTIONS = [
  'alwaysStrict',
  'emitDecoratorMetadata',
  'experimentalDecorators',
  'importsNotUsedAsValues',
  'jsx',
  'jsxFactory',
  'jsxFragmentFactory',
  'jsxImportSource',
  'preserveValueImports',
  'strict',
  'strictNullChecks',
  'target',
  'useDefineForClassFields',
  'verbatimModuleSyntax',
];

function hasInterop({ esModuleInterop, module }: Record<string, unknown>): boolean {
  return Boolean(esModuleInterop ?? /^(node|preserve)/i.test(String(module)));
}

export function recipeFor(path: string, source: string, settings: ModuleSettings, resolver: Resolver): Recipe {
  const recipe: Recipe = {
    path,
    source,
    style: resolver.styleOf(path),
    rewrites: [],
    sorted: settings.imports !== 'loose',
  };
  if (isDependency(path)) return { ...recipe, sorted: true };
  const options = resolver.tsconfigOf(path)?.options;
  const relevant = EMIT_OPTIONS.filter((name) => isTypeScript(path) || name.startsWith('jsx'));
  // A plain name is made a global instead, so that a test can stub it.
  const define = Object.entries(settings.define).filter(
    ([name]) => name.includes('.') && source.includes(name.replace(/.*\./, '')),
  );
  return {
    ...recipe,
    rewrites: rewritesFor(path, source, settings),
    rewriteSettings: [settings.explain, settings.locals, settings.record],
    hoisting: settings.moduleMocks,
    tsconfig: options && Object.fromEntries(relevant.map((name) => [name, options[name] ?? undefined])),
    bareNamespaces: recipe.style === 'commonjs' && isTypeScript(path) && options && !hasInterop(options),
    jsx: settings.jsx,
    define: define.length > 0 ? Object.fromEntries(define) : undefined,
  };
}

/** A recipe as text, but for its source. */
export function describeRecipe(recipe: Recipe): string {
  const rewrites = recipe.rewrites.map((rewrite) => rewrite.name);
  return stringifyJson({ ...recipe, path: undefined, source: undefined, rewrites });
}
