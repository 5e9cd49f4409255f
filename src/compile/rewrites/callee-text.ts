import type { MemberExpression, Node } from 'oxc-parser';
import { isTransparent } from './syntax.ts';

const UNNAMED = '(intermediate value)';

function joined(...parts: (string | undefined)[]): string | undefined {
  return parts.includes(undefined) ? undefined : parts.join('');
}

function memberText({ object, property, computed, optional }: MemberExpression): string | undefined {
  const dot = optional ? '?.' : '.';
  const base = calleeText(object);
  if (property.type === 'PrivateIdentifier') return joined(base, optional ? dot : '', `[#${property.name}]`);
  if (!computed) return joined(base, dot, property.name);
  if (property.type === 'Literal' && typeof property.value === 'string') return joined(base, dot, property.value);
  return joined(base, optional ? dot : '', '[', calleeText(property), ']');
}

/**
 * An expression as V8 words it in `... is not a function` and `... is not iterable`. Undefined for the forms that V8
 * folds or rearranges first, which are then not recorded where they could be quoted.
 */
export function calleeText(node: Node): string | undefined {
  if (node.type === 'ChainExpression') return UNNAMED;
  if (isTransparent(node)) return calleeText((node as { expression: Node }).expression);
  switch (node.type) {
    case 'Identifier':
      return node.name;
    case 'ThisExpression':
      return 'this';
    case 'Literal':
      if (typeof node.value === 'string') return `"${node.value}"`;
      return typeof node.value === 'number' ? String(node.value) : undefined;
    case 'MemberExpression':
      return memberText(node);
    case 'CallExpression':
      return joined(calleeText(node.callee), '(...)');
    case 'ArrayExpression':
      return joined('[', ...node.elements.flatMap((item) => [',', item ? calleeText(item) : undefined]).slice(1), ']');
    case 'LogicalExpression':
      if (!/^(Identifier|MemberExpression|CallExpression)$/.test(node.left.type)) return undefined;
      return joined('(', calleeText(node.left), ` ${node.operator} `, calleeText(node.right), ')');
    case 'AwaitExpression':
    case 'NewExpression':
      return UNNAMED;
    default:
      return undefined;
  }
}
