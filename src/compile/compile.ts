// Source text to the body of a function: rewrites, then esbuild or TypeScript where they are needed, then linking.
import remapping, { type SourceMapInput } from '@jridgewell/remapping';
import type { EncodedSourceMap } from '@jridgewell/trace-mapping';
import MagicString from 'magic-string';
import { parseSync, type ParseResult, type ParserOptions } from 'oxc-parser';
import { SourceError } from '../protocol/errors.ts';

import { link } from './link/link.ts';
import { lower, needsLowering, type Lowered } from './lower.ts';
import type { Output } from './module-code.ts';
import { placeAt } from './place.ts';
import type { Recipe } from './recipe.ts';

import { isTypeScript } from './resolve/tsconfig.ts';

/** Parses as a module or as CommonJS, whichever the text allows; the likelier one is tried first. */
export function parse(text: string, lang: ParserOptions['lang'], likelyModule: boolean): ParseResult {
  const as = (isModule: boolean): ParseResult =>
    parseSync(`file.${lang}`, text, { lang, sourceType: isModule ? 'module' : 'commonjs' });
  const first = as(likelyModule);
  if (first.errors.length === 0 && (likelyModule || !first.module.hasModuleSyntax)) return first;
  const second = as(!likelyModule);
  return second.errors.length === 0 ? second : first;
}

export const languageOf = (path: string): 'ts' | 'tsx' | 'jsx' =>
  !isTypeScript(path) ? 'jsx' : path.endsWith('x') ? 'tsx' : 'ts';

const mapOf = (edit: MagicString): SourceMapInput =>
  edit.generateDecodedMap({ source: 'source', hires: 'boundary' }) as unknown as SourceMapInput;

/** `maps`, when given, receives the map of each stage, the last stage first. */
function run(recipe: Recipe, maps?: SourceMapInput[]): Output {
  const { path } = recipe;
  const source = recipe.source.startsWith('#!') ? `//${recipe.source.slice(2)}` : recipe.source;
  // esbuild drops imports of types, after which the file may no longer look like the module that it is.
  const declaredModule = /^[ \t]*(?:import[ \t]+[\w{*'"]|export[ \t]+[\w{*])/m.test(source);
  // With no sign either way, TypeScript is a module, and under Vitest so is JavaScript: both are strict code.
  const presumedModule =
    recipe.style === 'bundler' && (isTypeScript(path) || !recipe.sorted) && !/\bexports\b/.test(source);
  const likelyModule = recipe.style === 'native' || declaredModule || presumedModule;

  let text = source;
  const original = recipe.rewrites.length > 0 ? parse(source, languageOf(path), likelyModule) : undefined;
  if (original?.errors.length === 0) {
    const edit = new MagicString(source);
    for (const rewrite of recipe.rewrites) rewrite({ path, source, program: original.program, edit });
    text = edit.toString();
    if (text !== source) maps?.unshift(mapOf(edit));
  }

  let parsed = needsLowering(recipe) ? undefined : parse(text, 'js', likelyModule);
  let lowered: Lowered | undefined;
  if (!parsed || parsed.errors.length > 0) {
    lowered = lower(text, recipe, maps !== undefined);
    text = lowered.code;
    if (lowered.map) maps?.unshift(lowered.map);
    parsed = parse(text, 'js', likelyModule);
  }
  const [problem] = parsed.errors;
  if (problem) {
    const offset = original?.errors[0] ?? parse(source, languageOf(path), likelyModule).errors[0];
    throw new SourceError('SyntaxError', problem.message, placeAt(path, source, offset?.labels[0]?.start ?? 0));
  }

  const edit = new MagicString(text);
  const isModule =
    parsed.module.hasModuleSyntax ||
    (parsed.program.sourceType === 'module' && (recipe.style === 'native' || !declaredModule || isTypeScript(path)));
  const output = link({ recipe, text, edit, program: parsed.program, isModule, lowered });
  maps?.unshift(mapOf(edit));
  return output;
}

export function compile(recipe: Recipe): Output {
  return run(recipe);
}

/** Compiles again, this time for the map. Few files ever need theirs. */
export function compileMap(recipe: Recipe): EncodedSourceMap {
  const maps = recipe.transformed?.map ? [recipe.transformed.map as SourceMapInput] : [];
  run(recipe, maps);
  const { mappings } = remapping(maps, () => null, true);
  return { version: 3, sources: [recipe.path], names: [], mappings: withoutNames(mappings as string) };
}

function withoutNames(mappings: string): string {
  // A segment is four numbers, or five with a name. Each number ends at its first digit below 32.
  return mappings.replace(/((?:[g-z0-9+/]*[A-Za-f]){4})[^,;]*/g, '$1');
}
