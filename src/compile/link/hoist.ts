// Finds the calls that must run before a file's imports: `vi.mock`, `jest.mock`, `mock.module` and their kin.
import type { CallExpression, Node } from 'oxc-parser';
import type { LinkInput } from './link.ts';
import { boundBy, isFunction, type Walk } from './scopes.ts';

export interface Hoisted {
  /** 0 for the top of the file. */
  position: number;
  statements: Node[];
}

export interface Hoister {
  /** Turns the `import('./a')` of `vi.mock(import('./a'))` into the path alone. */
  takes(node: Node, walk: Walk): boolean;
  visit(node: Node, walk: Walk): void;
  finish(): Hoisted[];
}

const API_MODULES = /^(?:evergreen-test|vitest|@jest\/globals)$/;
const API_OBJECTS = /^(?:vi|vitest|jest|mock)$/;
const HOISTED = /^(?:mock|module|unmock|hoisted|deepUnmock|enableAutomock|disableAutomock)$/;

function unwrap(node: Node | null | undefined): Node | null | undefined {
  if (node?.type === 'AwaitExpression') return unwrap(node.argument);
  return node?.type === 'ParenthesizedExpression' ? unwrap(node.expression) : node;
}

function requiresApi(node: Node | null): boolean {
  if (node?.type !== 'CallExpression' || node.callee.type !== 'Identifier' || node.callee.name !== 'require')
    return false;
  const [specifier] = node.arguments;
  return specifier?.type === 'Literal' && API_MODULES.test(String(specifier.value));
}

/** A value that can be made at any time with the same result. */
function isConstant(node: Node | null): boolean {
  if (!node || node.type === 'Literal' || isFunction(node)) return true;
  if (node.type === 'TemplateLiteral') return node.expressions.length === 0;
  if (node.type === 'UnaryExpression') return isConstant(node.argument);
  if (node.type === 'ArrayExpression') return node.elements.every(isConstant);
  return (
    node.type === 'ObjectExpression' &&
    node.properties.every((part) => part.type === 'Property' && !part.computed && isConstant(part.value))
  );
}

export function createHoister({ recipe, text, program, edit }: LinkInput): Hoister | undefined {
  if (
    !recipe.hoisting ||
    !/\.\s*(?:mock|module|unmock|doMock|doUnmock|hoisted|deepUnmock|\w+ableAutomock)\s*\(/.test(text)
  )
    return undefined;
  // `mock` is not a global, and `node:test` has one too, so it counts only when it comes from the test API.
  const objects = new Set(['vi', 'vitest', 'jest']);
  const namespaces = new Set<string>();
  const apiRequires: Node[] = [];
  for (const statement of program.body) {
    if (statement.type === 'ImportDeclaration' && API_MODULES.test(statement.source.value)) {
      for (const part of statement.specifiers) {
        if (part.type !== 'ImportSpecifier') namespaces.add(part.local.name);
        else if (part.imported.type === 'Identifier' && API_OBJECTS.test(part.imported.name))
          objects.add(part.local.name);
      }
    } else if (
      statement.type === 'VariableDeclaration' &&
      statement.declarations.every(({ init }) => requiresApi(init))
    ) {
      apiRequires.push(statement);
      for (const { id } of statement.declarations) {
        for (const { name } of boundBy(id))
          if (id.type === 'Identifier') namespaces.add(name);
          else if (API_OBJECTS.test(name)) objects.add(name);
      }
    }
  }
  const blocks = new Map<number, Node[]>();

  /** The method of the mock API that a node calls, through any chain such as `jest.mock(a).mock(b)`. */
  function methodOf(node: Node | null | undefined, walk: Walk): string | undefined {
    if (node?.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined;
    const { object, property } = node.callee;
    const isNamed = (each: Node, names: Set<string>): boolean =>
      each.type === 'Identifier' && names.has(each.name) && walk.isOuter(each.name);
    const isApi =
      isNamed(object, objects) ||
      (object.type === 'MemberExpression' &&
        isNamed(object.object, namespaces) &&
        API_OBJECTS.test(text.slice(object.property.start, object.property.end))) ||
      HOISTED.test(methodOf(object, walk) ?? '');
    return isApi && property.type === 'Identifier' ? property.name : undefined;
  }

  function add(statement: Node, position: number): void {
    // What is inside a hoisted statement moves with it.
    if (position === 0)
      blocks.set(
        0,
        (blocks.get(0) ?? []).filter((inner) => inner.start < statement.start),
      );
    blocks.set(position, [...(blocks.get(position) ?? []), statement]);
  }

  function visit(node: Node, walk: Walk): void {
    if (node.type !== 'ExpressionStatement' && node.type !== 'VariableDeclaration') return;
    const parent = walk.path.at(-1) as Node;
    const isTop = parent.type === 'Program' || parent.type === 'ExportNamedDeclaration';
    if (node.type === 'VariableDeclaration') {
      if (isTop && node.declarations.some(({ init }) => methodOf(unwrap(init), walk) === 'hoisted')) add(node, 0);
    } else if (HOISTED.test(methodOf(unwrap(node.expression), walk) ?? '')) {
      // Vitest lifts a call to the top of the file from wherever it is, and Jest to the top of its block.
      if (isTop || (recipe.hoisting === 'vitest' && parent.type === 'BlockStatement')) add(node, 0);
      else if (parent.type === 'BlockStatement') add(node, parent.start + 1);
    }
  }

  /** Babel's Jest plugin lifts the plain constants that a factory reads. */
  function constantsFor(statements: Node[]): Node[] {
    const words = new Set(statements.flatMap(({ start, end }) => text.slice(start, end).match(/[\w$]+/g) ?? []));
    return program.body.filter(
      (node) =>
        node.type === 'VariableDeclaration' &&
        node.kind === 'const' &&
        node.declarations.every(({ id, init }) => id.type === 'Identifier' && words.has(id.name) && isConstant(init)),
    );
  }

  return {
    visit,
    takes(node, walk) {
      const call = walk.path.findLast((each) => each.type !== 'AwaitExpression') as CallExpression;
      const isPath =
        /^(?:mock|module|unmock|doMock|doUnmock)$/.test(methodOf(call, walk) ?? '') &&
        unwrap(call.arguments[0]) === node;
      if (isPath) edit.update(node.start, node.start + 'import'.length, ' ');
      return isPath;
    },
    finish() {
      const top = blocks.get(0);
      if (top) blocks.set(0, [...new Set([...apiRequires, ...constantsFor(top), ...top])]);
      return [...blocks].map(([position, statements]) => ({ position, statements }));
    },
  };
}
