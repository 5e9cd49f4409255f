import type { Node } from 'oxc-parser';
import type { AnyFunction } from '../compile/rewrites/syntax.ts';

function nameOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Identifier') return node.name;
  if (node?.type === 'PrivateIdentifier') return `#${node.name}`;
  if (node?.type === 'Literal') return String(node.value);
  if (node?.type === 'MemberExpression') return nameOf(node.property);
  return undefined;
}

/** The name that this node gives to the value inside it. */
function givenName(node: Node | undefined): string | undefined {
  if (!node) return undefined;
  if (node.type === 'AssignmentExpression' || node.type === 'AssignmentPattern') return nameOf(node.left);
  if ('key' in node) return nameOf(node.key);
  return 'id' in node ? nameOf(node.id) : undefined;
}

/** What to call a function in a reason: `total()`, `new Cart()`, `'adds two numbers'`, or else what it is part of. */
export function functionName(node: AnyFunction, parents: Node[], outer: string): string {
  const parent = parents.at(-1);
  if (parent?.type === 'MethodDefinition' && parent.kind === 'constructor') {
    return `new ${givenName(parents.at(-4)) ?? givenName(parents.at(-3)) ?? 'class'}()`;
  }
  const own = node.type === 'FunctionDeclaration' ? nameOf(node.id) : (givenName(parent) ?? nameOf(node.id));
  if (own !== undefined) return `${own}()`;
  const holder = parents.map(givenName).findLast((name) => name !== undefined);
  const title = parent?.type === 'CallExpression' ? parent.arguments[0] : undefined;
  if (holder === undefined && title?.type === 'Literal' && typeof title.value === 'string') return `'${title.value}'`;
  return outer || (holder === undefined ? 'a function' : `${holder}()`);
}
