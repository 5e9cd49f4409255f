import type { Node } from 'oxc-parser';
import { childrenOf, isFunction } from './syntax.ts';

export interface Binding {
  /** An import declaration, a variable declarator, a function, a class, and so on. */
  declaration: Node;
  /** The properties that lead from the declaration's value to this name; null where a pattern hides them. */
  path: string[] | null;
}

type Bindings = Map<string, Binding>;

function bindPattern(pattern: Node | null, declaration: Node, path: string[] | null, into: Bindings): void {
  if (pattern?.type === 'Identifier') into.set(pattern.name, { declaration, path });
  else if (pattern?.type === 'AssignmentPattern') bindPattern(pattern.left, declaration, path, into);
  else if (pattern?.type === 'RestElement') bindPattern(pattern.argument, declaration, null, into);
  else if (pattern?.type === 'TSParameterProperty') bindPattern(pattern.parameter, declaration, null, into);
  else if (pattern?.type === 'ArrayPattern') {
    for (const element of pattern.elements) bindPattern(element, declaration, null, into);
  } else if (pattern?.type === 'ObjectPattern') {
    for (const property of pattern.properties) {
      const named = property.type === 'Property' && !property.computed && property.key.type === 'Identifier';
      const inner = named && path ? [...path, (property.key as { name: string }).name] : null;
      bindPattern(property.type === 'Property' ? property.value : property, declaration, inner, into);
    }
  }
}

function bindStatement(node: Node | null, into: Bindings): void {
  if (!node || ('declare' in node && node.declare)) return;
  if (node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration') {
    bindStatement(node.declaration, into);
  } else if (node.type === 'VariableDeclaration') {
    for (const declarator of node.declarations) bindPattern(declarator.id, declarator, [], into);
  } else if (node.type === 'ImportDeclaration') {
    for (const specifier of node.specifiers) {
      const imported = specifier.type === 'ImportSpecifier' ? specifier.imported : undefined;
      const name = imported && (imported.type === 'Identifier' ? imported.name : imported.value);
      const path = specifier.type === 'ImportNamespaceSpecifier' ? [] : [name ?? 'default'];
      into.set(specifier.local.name, { declaration: node, path });
    }
  } else if (/^(Function|Class|TSEnum|TSModule|TSImportEquals)Declaration$/.test(node.type)) {
    bindPattern((node as { id: Node | null }).id, node, [], into);
  }
}

function bindVars(node: Node, into: Bindings): void {
  if (node.type === 'VariableDeclaration' && node.kind === 'var') bindStatement(node, into);
  for (const child of childrenOf(node)) {
    if (/Statement$|^(VariableDeclaration|SwitchCase|CatchClause)$/.test(child.type)) bindVars(child, into);
  }
}

function findBindings(node: Node): Bindings {
  const found: Bindings = new Map();
  if (isFunction(node)) {
    if (node.type === 'FunctionExpression') bindPattern(node.id, node, null, found);
    for (const parameter of node.params) bindPattern(parameter, parameter, null, found);
    if (node.body?.type === 'BlockStatement') bindVars(node.body, found);
  } else if (/^(Program|BlockStatement|StaticBlock|TSModuleBlock)$/.test(node.type)) {
    for (const statement of (node as { body: Node[] }).body) bindStatement(statement, found);
    if (node.type !== 'BlockStatement') bindVars(node, found);
  } else if (node.type === 'SwitchStatement') {
    for (const statement of node.cases.flatMap((branch) => branch.consequent)) bindStatement(statement, found);
  } else if (node.type === 'ForStatement') bindStatement(node.init, found);
  else if (node.type === 'ForInStatement' || node.type === 'ForOfStatement') bindStatement(node.left, found);
  else if (node.type === 'CatchClause') bindPattern(node.param, node, null, found);
  else if (node.type === 'ClassExpression') bindPattern(node.id, node, null, found);
  return found;
}

const known = new WeakMap<Node, Bindings>();

/** The names that a node declares for the code inside it. */
export function bindingsOf(node: Node): Bindings {
  const bindings = known.get(node) ?? findBindings(node);
  known.set(node, bindings);
  return bindings;
}

/** Undefined for a global. */
export function lookUp(name: string, ancestors: Node[]): Binding | undefined {
  const scope = ancestors.findLast((node) => bindingsOf(node).has(name));
  return scope && bindingsOf(scope).get(name);
}
