import type { Node, Program } from 'oxc-parser';
import { descend, type KeyPath } from './parsed.ts';

/** The expression that the file exports. */
function exported(program: Program): Node | undefined {
  for (const statement of program.body) {
    if (statement.type === 'ExportDefaultDeclaration') return statement.declaration;
    if (statement.type === 'TSExportAssignment') return statement.expression;
    if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AssignmentExpression') continue;
    const { left, right } = statement.expression;
    if (left.type === 'MemberExpression' && left.object.type === 'Identifier' && left.object.name === 'module')
      return right;
  }
  return undefined;
}

function variable(program: Program, name: string): Node | null | undefined {
  return program.body
    .map((statement) => (statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement))
    .flatMap((statement) => (statement?.type === 'VariableDeclaration' ? statement.declarations : []))
    .find(({ id }) => id.type === 'Identifier' && id.name === name)?.init;
}

/** What a node stands for, one step nearer to a literal: through `defineConfig(…)`, casts, variables and functions. */
function inner(program: Program, node: Node): (Node | null | undefined)[] {
  switch (node.type) {
    case 'Identifier':
      return [variable(program, node.name)];
    case 'CallExpression':
      return node.arguments.toReversed();
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'ParenthesizedExpression':
      return [node.expression];
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
    case 'FunctionDeclaration':
      return [node.body];
    case 'BlockStatement':
      return node.body.filter((statement) => statement.type === 'ReturnStatement');
    case 'ReturnStatement':
    case 'AwaitExpression':
    case 'SpreadElement':
      return [node.argument];
    case 'ObjectExpression':
      return node.properties.filter((property) => property.type === 'SpreadElement');
    default:
      return [];
  }
}

function child(program: Program, start: Node, key: string | number): { node: Node; offset: number } | undefined {
  // A set visits what is added while it is walked, and each node once, even where variables refer to each other.
  const candidates = new Set([start]);
  for (const node of candidates) {
    const element = node.type === 'ArrayExpression' ? node.elements[key as number] : undefined;
    if (element) return { node: element, offset: element.start };
    for (const property of node.type === 'ObjectExpression' ? node.properties : []) {
      if (property.type !== 'Property') continue;
      const name =
        property.key.type === 'Literal' ? String(property.key.value) : 'name' in property.key && property.key.name;
      if (name === key) return { node: property.value, offset: property.start };
    }
    for (const next of inner(program, node)) if (next) candidates.add(next);
  }
  return undefined;
}

/** Finds keys in a config that is a program. It is parsed only when a place is asked for. */
export function scriptLocator(path: string, text: string): (keys: KeyPath) => number {
  let parsed: Program | undefined;
  return (keys) => {
    const program = (parsed ??= (require('oxc-parser') as typeof import('oxc-parser')).parseSync(path, text).program);
    const root = exported(program);
    return root ? descend(root, root.start, keys, (node, key) => child(program, node, key)) : 0;
  };
}
