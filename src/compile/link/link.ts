// Plain JavaScript to the body of a function that the registry can call once for each test file.
import type MagicString from 'magic-string';
import type { Node, Program } from 'oxc-parser';
import { isDependency } from '../../host/paths.ts';
import type { Lowered } from '../lower.ts';
import { COMMONJS_NAMES, RUNTIME, type Output, type Request } from '../module-code.ts';
import type { Recipe } from '../recipe.ts';
import { isTypeScript } from '../resolve/tsconfig.ts';
import { readDeclarations, type Declarations } from './declarations.ts';
import { createHoister, type Hoisted } from './hoist.ts';
import { createNameRestorer } from './names.ts';
import { quote } from './quote.ts';
import { createReferenceRewriter, rewriteImportCall, type Usage } from './references.ts';
import { lexicalIn, topLevelNames, walk } from './scopes.ts';

export interface LinkInput {
  recipe: Recipe;
  text: string;
  program: Program;
  edit: MagicString;
  isModule: boolean;
  lowered: Lowered | undefined;
}

/** Moves hoisted statements, in their order, to the start of their block. */
function raise(edit: MagicString, { statements, position }: Hoisted): void {
  let settled = position;
  for (const { start, end } of statements) {
    edit.appendLeft(end, ';');
    // Without a `;` in its place, the statements on either side could run together.
    if (start === settled) settled = end;
    else edit.appendLeft(start, ';').move(start, end, settled);
  }
}

/**
 * TypeScript's CommonJS output leaves each import where it stands, and tests rely on that to prepare what a mock's
 * factory needs. Gives how many requests come before the first ordinary statement.
 */
function importInPlace({ program, edit }: LinkInput, module: Declarations, usage: Usage, raised: Node[]): number {
  const firstCode = program.body.find(
    (statement) =>
      !module.statements.includes(statement) &&
      !raised.includes(statement) &&
      !('directive' in statement && statement.directive),
  );
  const eager = module.statements.filter((statement) => !firstCode || statement.start < firstCode.start).length;
  const usedEarly = [...usage.firstUse].some(([local, start]) => {
    const request = module.imports.get(local)?.request ?? -1;
    const inHoisted = raised.some((statement) => statement.start <= start && start < statement.end);
    return request >= eager && !inHoisted && start < (module.statements[request] as Node).start;
  });
  if (usedEarly) return module.statements.length;
  module.statements.forEach((statement, index) => {
    if (index >= eager) edit.appendLeft(statement.end, `${RUNTIME}.imports(${index + 1});`);
  });
  return eager;
}

function prologue({ recipe }: LinkInput, module: Declarations): string {
  const names = [...module.exported.keys()];
  const members = (recipe.sorted ? names.toSorted() : names).map(
    (name) => `${name === '__proto__' ? '["__proto__"]' : quote(name)}:${module.exported.get(name) ?? 'void 0'}`,
  );
  const variables = module.slots;
  const cases = module.slots.map((variable, slot) => `case ${slot}:return ${variable}=${RUNTIME}_value;`);
  const setter = `(${RUNTIME}_slot,${RUNTIME}_value)=>{switch(${RUNTIME}_slot){${cases.join('')}}}`;
  const declare = `${RUNTIME}.declare({${members.join(',')}}${variables.length > 0 ? `,${setter}` : ''})`;
  return `${module.preamble}var ${[...variables, `${RUNTIME}_exports=${declare}`].join(',')};`;
}

/** Whether the file's own tools would be TypeScript's, emitting CommonJS. */
const isLikeTsc = ({ style, path }: Recipe): boolean =>
  style === 'commonjs' && /\.tsx?$/.test(path) && !isDependency(path);

function wrapScript({ program, edit }: LinkInput, hoists: boolean): Output {
  // CommonJS may declare `require` or `module` again with `const`, which a function's parameters do not allow.
  const redeclares = program.body
    .filter(({ type }) => type !== 'FunctionDeclaration')
    .flatMap(lexicalIn)
    .some(({ name }) => (COMMONJS_NAMES as readonly string[]).includes(name));
  if (redeclares) edit.prepend('{').append('\n}');
  const isStrict = program.body.some((statement) => 'directive' in statement && statement.directive === 'use strict');
  if (isStrict && (hoists || redeclares)) edit.prepend('"use strict";');
  return { format: 'commonjs', code: edit.toString() };
}

/** Notes the names that each target must export. In TypeScript, one that is not used as a value may be a type. */
function noteNeeds({ recipe, lowered }: LinkInput, module: Declarations, usage: Usage): void {
  // Decorator metadata uses types as values.
  if (lowered?.by === 'typescript') return;
  for (const [local, { request, name }] of module.imports) {
    if (name === '*' || (isTypeScript(recipe.path) && !usage.firstUse.has(local))) continue;
    ((module.requests[request] as Request).needs ??= []).push(name);
  }
}

/** A synchronous module becomes a generator, so that it can be declared before it runs, as cycles need. */
function wrapModule(input: LinkInput, module: Declarations, usage: Usage, raised: Node[]): Output {
  const { recipe, edit, lowered } = input;
  const { awaits } = usage;
  const eager = isLikeTsc(recipe) && !awaits ? importInPlace(input, module, usage, raised) : module.requests.length;
  const wait = `${RUNTIME}_wait`;
  const pause = awaits ? `{const ${wait}=${RUNTIME}.link();if(${wait})await ${wait}}` : 'yield;';
  const lastRaised = raised.at(-1);
  if (lastRaised) edit.appendLeft(lastRaised.end, pause);
  // Node's own ES modules in `node_modules` test for these names to learn what they are.
  const locals =
    recipe.style === 'native' && isDependency(recipe.path) ? [] : COMMONJS_NAMES.filter((name) => usage.free.has(name));
  const head = `"use strict";return(${awaits ? 'async function' : 'function*'}(${[RUNTIME, ...locals]}){`;
  edit.prepend(head + prologue(input, module) + (lastRaised && awaits ? '' : pause)).append('\n})');
  noteNeeds(input, module, usage);
  // Decorator metadata reads classes across cycles, and counts on finding `undefined`.
  const lexical = lowered?.by === 'typescript' ? [] : module.lexical;
  const links = { requests: module.requests, eager, lexical, locals, async: awaits, hoists: raised.length > 0 };
  return {
    format: 'esm',
    code: edit.toString(),
    style: recipe.style,
    links: recipe.bareNamespaces ? { ...links, bareNamespaces: true } : links,
  };
}

export function link(input: LinkInput): Output {
  const { recipe, program, edit, isModule, lowered } = input;
  const topLevel = topLevelNames(program);
  const hoister = createHoister(input);
  const names = lowered && createNameRestorer(input, lowered, topLevel);
  const module = isModule ? readDeclarations(input, isLikeTsc(recipe)) : undefined;
  const references = module && createReferenceRewriter(input, module, topLevel);

  walk(program, (node, state) => {
    if (node.type === 'ImportExpression' && !hoister?.takes(node, state)) rewriteImportCall(edit, node, state);
    names?.visit(node, state);
    references?.visit(node, state);
    hoister?.visit(node, state);
  });
  names?.finish();
  module?.finish();
  const blocks = hoister?.finish() ?? [];
  for (const block of blocks) raise(edit, block);
  const raised = blocks.find((block) => block.position === 0)?.statements ?? [];
  return module && references
    ? wrapModule(input, module, references.usage, raised)
    : wrapScript(input, raised.length > 0);
}
