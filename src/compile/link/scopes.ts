import { visitorKeys, type Node, type Program } from 'oxc-parser';

export type Identifier = Node & { type: 'Identifier'; name: string };

/** The identifiers that a pattern binds or assigns. */
export function boundBy(pattern: Node | null | undefined): Identifier[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern];
    case 'ObjectPattern':
      return pattern.properties.flatMap((part) => boundBy(part.type === 'Property' ? part.value : part));
    case 'ArrayPattern':
      return pattern.elements.flatMap(boundBy);
    case 'AssignmentPattern':
      return boundBy(pattern.left);
    case 'RestElement':
      return boundBy(pattern.argument);
    case 'ParenthesizedExpression':
      return boundBy(pattern.expression);
    default:
      return [];
  }
}

export function declaredBy(node: Node | null | undefined): Identifier[] {
  switch (node?.type) {
    case 'VariableDeclaration':
      return node.declarations.flatMap((declarator) => boundBy(declarator.id));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return boundBy(node.id);
    case 'ExportNamedDeclaration':
    case 'ExportDefaultDeclaration':
      return declaredBy(node.declaration);
    case 'ImportDeclaration':
      return node.specifiers.map((specifier) => specifier.local);
    default:
      return [];
  }
}

export function eachChild(node: Node, visit: (child: Node, key: string) => void): void {
  for (const key of visitorKeys[node.type] ?? []) {
    const value = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[key];
    if (Array.isArray(value)) {
      for (const child of value) if (child) visit(child, key);
    } else if (value) visit(value, key);
  }
}

/** The `var`s anywhere in a function's body. */
function varsIn(node: Node, found: Identifier[] = []): Identifier[] {
  eachChild(node, (child) => {
    if (child.type === 'VariableDeclaration' && child.kind === 'var') found.push(...declaredBy(child));
    else if (/Statement$|^(?:SwitchCase|CatchClause|ExportNamedDeclaration)$/.test(child.type)) varsIn(child, found);
  });
  return found;
}

export function topLevelNames(program: Program): Set<string> {
  return new Set([...program.body.flatMap(declaredBy), ...varsIn(program)].map(({ name }) => name));
}

export const isFunction = (node: Node): boolean =>
  node.type === 'ArrowFunctionExpression' || node.type === 'FunctionExpression' || node.type === 'FunctionDeclaration';

/** The names that a node declares for its own inside. */
function scopeOf(node: Node, parent: Node): Identifier[] | undefined {
  switch (node.type) {
    case 'FunctionExpression':
      return [...boundBy(node.id), ...node.params.flatMap(boundBy)];
    case 'FunctionDeclaration':
    case 'ArrowFunctionExpression':
      return node.params.flatMap(boundBy);
    case 'ClassExpression':
      return boundBy(node.id);
    case 'BlockStatement':
    case 'StaticBlock':
      return [
        ...node.body.flatMap(lexicalIn),
        ...(node.type === 'StaticBlock' || isFunction(parent) ? varsIn(node) : []),
      ];
    case 'SwitchCase':
      return parent.type === 'SwitchStatement'
        ? parent.cases.flatMap((each) => each.consequent.flatMap(lexicalIn))
        : [];
    case 'ForStatement':
      return lexicalIn(node.init);
    case 'ForInStatement':
    case 'ForOfStatement':
      return lexicalIn(node.left);
    case 'CatchClause':
      return boundBy(node.param);
    default:
      return undefined;
  }
}

const isVar = (node: Node | null): boolean => node?.type === 'VariableDeclaration' && node.kind === 'var';
export const lexicalIn = (node: Node | null): Identifier[] => (isVar(node) ? [] : declaredBy(node));

export interface Walk {
  /** From the program down to the parent of the node being visited. */
  path: Node[];
  /** Whether a name means, here, what it means at the top level. */
  isOuter(name: string): boolean;
}

/** Calls `leave` for each node after its children. Names of properties and labels are not visited. */
export function walk(program: Program, leave: (node: Node, walk: Walk) => void): void {
  const shadows = new Map<string, number>();
  const state: Walk = { path: [program], isOuter: (name) => !shadows.get(name) };
  const count = (names: Identifier[], step: number): void => {
    for (const { name } of names) shadows.set(name, (shadows.get(name) ?? 0) + step);
  };

  function visit(node: Node, key: string): void {
    const parent = state.path.at(-1) as Node;
    if (key === 'label' || key === 'meta') return;
    if ((key === 'key' || key === 'property') && !(parent as { computed?: boolean }).computed) return;
    const names = scopeOf(node, parent);
    if (names) count(names, 1);
    state.path.push(node);
    eachChild(node, visit);
    state.path.pop();
    leave(node, state);
    if (names) count(names, -1);
  }

  eachChild(program, (statement, key) => {
    const isList = statement.type === 'ExportNamedDeclaration' && !statement.declaration;
    if (!isList && statement.type !== 'ImportDeclaration' && statement.type !== 'ExportAllDeclaration')
      visit(statement, key);
  });
}
