// Old and new text go through the real compiler, which alone knows what a type, a pragma or an import comes to.
import { parseSync } from 'oxc-parser';
import { compile } from '../compile/compile.ts';
import { functionOf } from '../compile/module-code.ts';
import { recipeFor } from '../compile/recipe.ts';
import { createResolver } from '../compile/resolve/resolver.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import { type Outline, outlineOf } from './outline.ts';

/** What a module's text comes to, with comments, types and layout gone. */
export interface Shape {
  outline: Outline;
  /** All that is outside the code: how it links, and the comments that choose an environment. */
  facts: string;
  /** The names that it imports, each of which must be there for it to load. */
  needs: string[];
}

const ENVIRONMENT_PRAGMA = /@\w+-environment(?:-options.*(?:\r?\n[ \t]*(?:\*|\/\/).*)*|.*)/g;
const LEADING_COMMENTS = /^(?:#!.*)?(?:\s*(?:\/\/.*|\/\*[^]*?\*\/))*/;

/** Each with whether it is at the top of the file, which is the only place where some dialects look. */
function environmentPragmas(source: string): [string, boolean][] {
  const headerEnd = LEADING_COMMENTS.exec(source)?.[0].length ?? 0;
  return [...source.matchAll(ENVIRONMENT_PRAGMA)].map((match) => [match[0], match.index < headerEnd]);
}

/** Null for text that does not compile. */
export function shapeOf(path: string, source: string, settings: ModuleSettings): Shape | null {
  try {
    // The rewrite of assertions writes positions into the code.
    const plain = { ...settings, explain: false, locals: false, record: true };
    const { code, ...output } = compile(recipeFor(path, source, plain, createResolver(plain)));
    // V8 refuses a few things that the compiler lets through, such as a bad regular expression.
    functionOf({ ...output, code, path, source });
    const { program, errors } = parseSync('module.js', code, { sourceType: 'commonjs', preserveParens: false });
    if (errors.length > 0) return null;
    const requests = output.format === 'esm' ? output.links.requests : [];
    const comments = environmentPragmas(source);
    return {
      outline: outlineOf(program),
      facts: JSON.stringify([output, comments], (key, value: unknown) =>
        key === 'needs' || key === 'locals' ? undefined : value,
      ),
      needs: requests.flatMap(({ specifier, needs = [] }) => needs.map((name) => `${specifier}\0${name}`)),
    };
  } catch {
    return null;
  }
}
