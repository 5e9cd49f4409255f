import type { Node, Program } from 'oxc-parser';
import { leftmostNodes } from '../compile/rewrites/function-hits.ts';
import { type AnyFunction, isFunction } from '../compile/rewrites/syntax.ts';
import { digestOf } from '../host/path-state.ts';
import { HIT_GLOBAL } from '../protocol/recording.ts';
import { functionName } from './function-name.ts';

/** A module or a marked function in compiled code, apart from the bodies of the marked functions in it. */
export interface Outline {
  /** The number in its marker; -1 for the module. */
  id: number;
  name: string;
  digest: string;
  children: Outline[];
}

interface Draft {
  name: string;
  text: string;
  children: Outline[];
}

/** What says how code is written and not what it does. */
const LAYOUT = new Set(['start', 'end', 'shorthand', 'raw']);

function markerId(node: Node | undefined): number | undefined {
  if (node?.type !== 'LogicalExpression' || node.right.type !== 'CallExpression') return undefined;
  const { callee, arguments: args } = node.right;
  if (callee.type !== 'Identifier' || callee.name !== HIT_GLOBAL || args[0]?.type !== 'Literal') return undefined;
  return Number(args[0].value);
}

/** Splits a body at its marker. What the compiler put before the marker can run without it being reached. */
function splitBody({ body }: AnyFunction): { id: number; before: Node[]; after: Node[] } | null {
  if (!body) return null;
  if (body.type !== 'BlockStatement') {
    const id = leftmostNodes(body)
      .map(markerId)
      .find((found) => found !== undefined);
    return id === undefined ? null : { id, before: [], after: [body] };
  }
  for (const [index, statement] of body.body.entries()) {
    const id = statement.type === 'ExpressionStatement' ? markerId(statement.expression) : undefined;
    if (id === undefined) continue;
    const before = body.body.slice(0, index).filter((node) => !isBareDeclaration(node));
    return { id, before, after: body.body.filter((node) => !before.includes(node)) };
  }
  return null;
}

function isBareDeclaration(node: Node): boolean {
  return node.type === 'VariableDeclaration' && node.declarations.every(({ init }) => !init);
}

function finish(id: number, { name, text, children }: Draft): Outline {
  return { id, name, digest: digestOf(text), children };
}

function addFunction(node: AnyFunction, draft: Draft, parents: Node[]): boolean {
  const parts = splitBody(node);
  if (!parts) return false;
  add([node.type, node.id, node.async, node.generator, node.params, parts.before], draft, parents);
  const inner: Draft = { name: functionName(node, parents, draft.name), text: '', children: [] };
  add(parts.after, inner, []);
  draft.children.push(finish(parts.id, inner));
  return true;
}

function add(value: unknown, draft: Draft, parents: Node[]): void {
  if (typeof value !== 'object' || value === null || value instanceof RegExp) {
    const text = String(value);
    draft.text += `${typeof value}${text.length}:${text}`;
    return;
  }
  const node = value as Node;
  const { type } = node;
  // Adding a function renumbers those after it, which changes nothing about them.
  if (markerId(node) !== undefined) return;
  if (isFunction(node) && addFunction(node, draft, parents)) return;
  if (type) parents.push(node);
  draft.text += '(';
  for (const [key, child] of Object.entries(value)) if (!type || !LAYOUT.has(key)) add(child, draft, parents);
  draft.text += ')';
  if (type) parents.pop();
}

export function outlineOf(program: Program): Outline {
  const draft: Draft = { name: '', text: '', children: [] };
  add(program.body, draft, []);
  return finish(-1, draft);
}

/**
 * The outermost parts of `before` that differ in `after`: the module itself, or some functions. A function inside one
 * of these cannot have run unless that one did.
 */
export function changedParts(before: Outline, after: Outline): Outline[] {
  if (before.digest !== after.digest) return [before];
  return before.children.flatMap((child, index) => changedParts(child, after.children[index] as Outline));
}
