import type { ArrowFunctionExpression, Function as FunctionNode, Node } from 'oxc-parser';

export type AnyFunction = FunctionNode | ArrowFunctionExpression;

const NOT_CODE = new Set(['typeAnnotation', 'typeArguments', 'typeParameters', 'returnType', 'parent']);
const TRANSPARENT = new Set([
  'ParenthesizedExpression',
  'ChainExpression',
  'TSAsExpression',
  'TSSatisfiesExpression',
  'TSNonNullExpression',
  'TSTypeAssertion',
  'TSInstantiationExpression',
]);

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const key in node) {
    const value = (node as unknown as Record<string, unknown>)[key];
    if (typeof value !== 'object' || value === null || NOT_CODE.has(key)) continue;
    for (const child of Array.isArray(value) ? value : [value]) if (child?.type) children.push(child as Node);
  }
  return children;
}

/** Visits each node before its children. `ancestors` runs from the root to the parent, and is reused. */
export function walk(root: Node, visit: (node: Node, ancestors: Node[]) => void): void {
  const ancestors: Node[] = [];
  // No recursion: a generated file can nest more deeply than the stack allows.
  const pending: (Node | null)[] = [root];
  while (pending.length > 0) {
    const node = pending.pop();
    if (!node) {
      ancestors.pop();
      continue;
    }
    visit(node, ancestors);
    ancestors.push(node);
    pending.push(null);
    for (const child of childrenOf(node).reverse()) pending.push(child);
  }
}

/** Brackets and type syntax, which mean nothing when the code runs. */
export function isTransparent(node: Node): boolean {
  return TRANSPARENT.has(node.type);
}

export function unwrap(node: Node): Node {
  let inner = node;
  while (isTransparent(inner)) inner = (inner as { expression: Node }).expression;
  return inner;
}

export function isFunction(node: Node): node is AnyFunction {
  return (
    node.type === 'ArrowFunctionExpression' || node.type === 'FunctionExpression' || node.type === 'FunctionDeclaration'
  );
}

/** The `b` of `a.b` or `a['b']`. */
export function propertyName(node: Node): string | undefined {
  if (node.type !== 'MemberExpression') return undefined;
  if (!node.computed) return node.property.name;
  return node.property.type === 'Literal' ? String(node.property.value) : undefined;
}

/** The position just after an arrow function's `=>`. Only brackets and comments stand between that and its body. */
export function afterArrow(arrow: ArrowFunctionExpression, source: string): number {
  const from = (arrow.returnType ?? arrow.params.at(-1) ?? arrow.typeParameters)?.end ?? arrow.start;
  const tokens = source.slice(from, arrow.body.start).matchAll(/\/\*[^]*?\*\/|\/\/.*|=>/g);
  return from + ([...tokens].find(([token]) => token === '=>')?.index ?? 0) + 2;
}
