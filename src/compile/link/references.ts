// Reads of imports go to the exporter's object, and writes to exported variables are published.
import type MagicString from 'magic-string';
import type { Node } from 'oxc-parser';
import { COMMONJS_NAMES, RUNTIME } from '../module-code.ts';
import { publishing, type Declarations } from './declarations.ts';
import type { LinkInput } from './link.ts';
import { boundBy, declaredBy, isFunction, type Identifier, type Walk } from './scopes.ts';

export interface Usage {
  /** Where each import is first used. */
  firstUse: Map<string, number>;
  /** The CommonJS names used and not declared. */
  free: Set<string>;
  /** Top-level await. */
  awaits: boolean;
}

/** The check lets a function that is sent to a browser as text still import there. */
export function rewriteImportCall(edit: MagicString, node: Node, { path }: Walk): void {
  const callee = `(typeof ${RUNTIME}=="undefined"?${RUNTIME}_url=>import(${RUNTIME}_url):${RUNTIME}.import)`;
  edit.update(node.start, node.start + 'import'.length, (startsStatement(node, path) ? ';' : '') + callee);
}

/** Whether an identifier is being given a value, by an assignment or by its declaration. */
function roleOf(node: Identifier, path: Node[]): 'read' | 'assigned' | 'declared' {
  const holder = path.findLast(
    (each) => !/Pattern$|^(?:Property|RestElement|ParenthesizedExpression)$/.test(each.type),
  );
  switch (holder?.type) {
    case 'VariableDeclarator':
      return boundBy(holder.id).includes(node) ? 'declared' : 'read';
    case 'AssignmentExpression':
    case 'ForInStatement':
    case 'ForOfStatement':
      return boundBy(holder.left).includes(node) ? 'assigned' : 'read';
    case 'UpdateExpression':
      return 'assigned';
    default:
      return 'read';
  }
}

export function createReferenceRewriter(
  { edit, text }: LinkInput,
  module: Declarations,
  topLevel: Set<string>,
): { usage: Usage; visit(node: Node, walk: Walk): void } {
  const usage: Usage = { firstUse: new Map(), free: new Set(), awaits: false };
  const commonJs = new Set<string>(COMMONJS_NAMES.filter((name) => !topLevel.has(name)));

  function published(names: Identifier[], { isOuter }: Walk): string {
    return names.flatMap(({ name }) => (isOuter(name) ? publishing(module, name) : [])).join(',');
  }

  function rewriteIdentifier(node: Identifier, { path }: Walk): void {
    const { name, start, end } = node;
    const isImport = module.imports.has(name);
    if (isImport && !usage.firstUse.has(name)) usage.firstUse.set(name, start);
    const role = roleOf(node, path);
    const reader = role === 'read' ? module.readers.get(name) : isImport ? `${RUNTIME}.constant.${name}` : undefined;
    if (reader === undefined) return;
    const parent = path.findLast((each) => each.type !== 'ParenthesizedExpression') as Node;
    const head =
      parent.type === 'CallExpression' ? parent.callee : parent.type === 'TaggedTemplateExpression' ? parent.tag : null;
    if (head && head.start <= start && end <= head.end) {
      // The comma keeps `this` undefined. V8 places such a call at its bracket, which must map to the name.
      const last = text[end] === '(' ? end + 1 : end;
      return void edit.update(
        start,
        last,
        `${startsStatement(node, path) ? ';' : ''}(0,${reader})${text.slice(end, last)}`,
      );
    }
    const property = parent.type === 'AssignmentPattern' ? path.at(-2) : parent;
    const isShorthand = property?.type === 'Property' && property.shorthand && property.start === start;
    edit.update(start, end, isShorthand ? `${name === '__proto__' ? '["__proto__"]' : name}:${reader}` : reader);
  }

  function visit(node: Node, walk: Walk): void {
    const { path } = walk;
    switch (node.type) {
      case 'Identifier': {
        const known = module.imports.has(node.name) || module.readers.has(node.name);
        if (known && walk.isOuter(node.name)) rewriteIdentifier(node, walk);
        else if (commonJs.has(node.name) && walk.isOuter(node.name)) usage.free.add(node.name);
        return;
      }
      case 'MetaProperty':
        if (node.meta.name === 'import') edit.update(node.start, node.end, `${RUNTIME}.meta`);
        return;
      case 'AssignmentExpression':
      case 'UpdateExpression': {
        const sets = published(boundBy(node.type === 'UpdateExpression' ? node.argument : node.left), walk);
        if (sets) edit.prependRight(node.start, ` ${RUNTIME}.first(`).appendLeft(node.end, `,${sets})`);
        return;
      }
      case 'VariableDeclaration': {
        if (node.kind === 'await using' && !path.some(isFunction)) usage.awaits = true;
        if ((path.at(-1) as { left?: Node }).left === node) return;
        // An empty pattern is a way to run code between two declarators, and inside the head of a `for`.
        for (const { id, end } of node.declarations) {
          const sets = published(boundBy(id), walk);
          if (sets)
            edit.appendLeft(end, `,{}=(${sets})${end === node.end && path.at(-1)?.type !== 'ForStatement' ? ';' : ''}`);
        }
        return;
      }
      case 'ClassDeclaration': {
        const sets = published(declaredBy(node), walk);
        if (sets) edit.appendLeft(node.end, `;${sets};`);
        return;
      }
      case 'ForInStatement':
      case 'ForOfStatement': {
        if (node.type === 'ForOfStatement' && node.await && !path.some(isFunction)) usage.awaits = true;
        const sets = published([...declaredBy(node.left), ...boundBy(node.left)], walk);
        if (sets) edit.prependRight(node.body.start, `{${sets};`).appendLeft(node.body.end, '}');
        return;
      }
      case 'AwaitExpression':
        usage.awaits ||= !path.some(isFunction);
    }
  }

  return { usage, visit };
}

/** Whether a bracket put here could be read as a call of the line before. */
function startsStatement(node: Node, path: Node[]): boolean {
  const index = path.findLastIndex((each) => each.type === 'ExpressionStatement');
  return (
    path[index]?.start === node.start &&
    /^(?:Program|BlockStatement|StaticBlock|SwitchCase)$/.test(path[index - 1]?.type ?? '')
  );
}
