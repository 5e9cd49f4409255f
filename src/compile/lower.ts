// TypeScript, JSX and syntax that Node lacks, to plain JavaScript with its imports and exports left in.
import { extname } from 'node:path';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import type { Message, TransformFailure, TransformOptions } from 'esbuild';
import { isDependency } from '../host/paths.ts';
import { SourceError } from '../protocol/errors.ts';
import { emitWithMetadata, wantsMetadata } from './decorator-metadata.ts';
import { placeAt } from './place.ts';
import type { Recipe } from './recipe.ts';
import { isTypeScript } from './resolve/tsconfig.ts';
import { startTool } from './tools.ts';

export interface Lowered {
  by: 'esbuild' | 'typescript';
  code: string;
  map: string | undefined;
  /** The name in the source of the identifier at an offset of the code, if it differs. */
  nameAt(offset: number): string | undefined;
}

/** JavaScript that the parser accepts and Node 20 does not: `using`, decorators, `accessor`. */
const NEW_SYNTAX =
  /\busing\s+[\w$]+\s*(?:=|of\b)|(?:^\s*|(?:export|default|[={;}]) +)@[\w$(]|^\s*(?:static\s+)?accessor\s+[\w$#]/m;

export function needsLowering({ path, source, define, transformed }: Recipe): boolean {
  return (
    define !== undefined ||
    (!transformed && (isTypeScript(path) || path.endsWith('x'))) ||
    (!isDependency(path) && NEW_SYNTAX.test(source))
  );
}

function jsxOptions({ source, tsconfig = {}, jsx = {} }: Recipe): TransformOptions {
  const factory = jsx.factory ?? (tsconfig.jsxFactory as string | undefined);
  const isClassic =
    tsconfig.jsx === 'react' || (factory !== undefined && !String(tsconfig.jsx).startsWith('react-jsx'));
  const runtime = /[/*]\s*@jsx\s/.test(source) ? 'classic' : (jsx.runtime ?? (isClassic ? 'classic' : 'automatic'));
  return {
    jsx: runtime === 'classic' ? 'transform' : 'automatic',
    jsxFactory: factory,
    jsxFragment: jsx.fragment ?? (tsconfig.jsxFragmentFactory as string | undefined),
    jsxImportSource: jsx.importSource ?? (tsconfig.jsxImportSource as string | undefined),
  };
}

function compilerOptions({ tsconfig }: Recipe): Record<string, unknown> {
  if (!tsconfig) return {};
  const options = Object.fromEntries(Object.entries(tsconfig).filter(([name]) => !name.startsWith('jsx')));
  // With no target, TypeScript assigns class fields and esbuild would define them.
  if (options.target === undefined) options.useDefineForClassFields ??= false;
  return options;
}

function syntaxError({ text, location, notes }: Message, { path }: Recipe): SourceError {
  const extension = extname(path);
  const hint =
    /^(?:\.[cm]?[jt]sx?)?$/.test(extension) || path.startsWith('data:')
      ? notes
          .filter((note) => !note.location)
          .map((note) => `. ${note.text}`)
          .join('')
      : `. Evergreen has no loader for ${extension} files: import this one with ?raw, or give it an alias or a transform.`;
  // esbuild counts columns in bytes.
  const column = location ? Buffer.from(location.lineText).toString('utf8', 0, location.column).length + 1 : 1;
  return new SourceError('SyntaxError', text + hint, { path, line: location?.line ?? 1, column });
}

let esbuild: typeof import('esbuild') | undefined;

/** Its first call starts a thread and a process. */
function startEsbuild(): typeof import('esbuild') {
  const loaded = require('esbuild') as typeof import('esbuild');
  const { GOGC } = process.env;
  // Its heap is small, and with Go's default it spends a quarter of its time collecting it.
  process.env.GOGC ??= '400';
  try {
    loaded.transformSync('');
  } finally {
    if (GOGC === undefined) delete process.env.GOGC;
  }
  return loaded;
}

export function lower(text: string, recipe: Recipe, withMap: boolean): Lowered {
  const { path } = recipe;
  const { transformSync } = (esbuild ??= startTool(startEsbuild));
  const options: TransformOptions = {
    ...jsxOptions(recipe),
    loader: !isTypeScript(path) ? 'jsx' : path.endsWith('x') ? 'tsx' : 'ts',
    target: 'node20.19',
    supported: { 'import-attributes': true, 'import-assertions': true },
    tsconfigRaw: { compilerOptions: compilerOptions(recipe) },
    define: recipe.define,
    sourcemap: withMap && 'external',
    sourcesContent: false,
    charset: 'utf8',
    logLevel: 'silent',
  };
  try {
    const { code, map } = transformSync(text, options);
    if (wantsMetadata(recipe, code)) {
      const emitted = emitWithMetadata(text, recipe, (code) => transformSync(code, options), withMap);
      return { by: 'typescript', ...emitted, nameAt: () => undefined };
    }
    let trace: TraceMap | undefined;
    const nameAt = (offset: number): string | undefined => {
      const { line, column } = placeAt(path, code, offset);
      trace ??= new TraceMap(map || transformSync(text, { ...options, sourcemap: 'external' }).map);
      return originalPositionFor(trace, { line, column: column - 1 }).name ?? undefined;
    };
    return { by: 'esbuild', code, map: map || undefined, nameAt };
  } catch (error) {
    const [message] = (error as Partial<TransformFailure>).errors ?? [];
    throw message ? syntaxError(message, recipe) : error;
  }
}
