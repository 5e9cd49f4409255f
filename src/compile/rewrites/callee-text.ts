import type { Node } from 'oxc-parser';
import { unwrap } from './syntax.ts';

const UNNAMED = '(intermediate value)';

/** An expression as V8 words it in `... is not a function` and `... is not iterable`. */
export function calleeText(expression: Node | null): string {
  const node = expression && unwrap(expression);
  switch (node?.type) {
    case 'Identifier':
      return node.name;
    case 'PrivateIdentifier':
      return `#${node.name}`;
    case 'ThisExpression':
      return 'this';
    case 'Literal':
      return typeof node.value === 'string' ? `"${node.value}"` : String(node.value);
    case 'MemberExpression': {
      const { property } = node;
      const key = property.type === 'Literal' && typeof property.value === 'string' ? property.value : undefined;
      const object = calleeText(node.object);
      if (node.computed && key === undefined) return `${object}${node.optional ? '?.' : ''}[${calleeText(property)}]`;
      return `${object}${node.optional ? '?.' : '.'}${key ?? calleeText(property)}`;
    }
    case 'CallExpression':
      return `${calleeText(node.callee)}(...)`;
    case 'TaggedTemplateExpression':
      return `${calleeText(node.tag)}(...)`;
    case 'ArrayExpression':
      return `[${node.elements.map(calleeText).join(',')}]`;
    case 'SpreadElement':
      return `(...${calleeText(node.argument)})`;
    case 'BinaryExpression':
    case 'LogicalExpression':
      return `(${calleeText(node.left)} ${node.operator} ${calleeText(node.right)})`;
    case 'UnaryExpression':
      return `(${node.operator}${node.operator.length > 1 ? ' ' : ''}${calleeText(node.argument)})`;
    case 'ConditionalExpression':
      return UNNAMED.repeat(3);
    default:
      return UNNAMED;
  }
}
