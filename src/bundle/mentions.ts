// What a module's text says that it may load or read.
import type { CallExpression, Node, Program } from 'oxc-parser';
import type { RequestKind } from '../compile/module-code.ts';
import { propertyName, unwrap, walk } from '../compile/rewrites/syntax.ts';

export interface Mentions {
  /** `optional` is one that may well find nothing: a mock's, or a `resolve` call's. */
  requests: { specifier: string; kind: RequestKind; optional: boolean }[];
  /** Offsets of the imports whose specifier is only known when they run. */
  computed: number[];
  /** The patterns of each `import.meta.glob`. */
  globs: string[][];
  /** Strings that may be paths, with those of one call joined as `path.join` would. */
  paths: Set<string>;
}

const MOCKING = /^(?:(?:require|import)(?:Actual|Mock)|createMockFromModule|(?:do|set)Mock|mock|unstable_mockModule)$/;

function textOf(wrapped: Node | null | undefined): string | undefined {
  const node = wrapped && unwrap(wrapped);
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined;
  return node?.type === 'TemplateLiteral' && node.expressions.length === 0
    ? (node.quasis[0]?.value.cooked ?? undefined)
    : undefined;
}

const nameOf = (node: Node): string | undefined => (node.type === 'Identifier' ? node.name : propertyName(node));

function makesRequire(node: Node | null): boolean {
  return node?.type === 'CallExpression' && nameOf(node.callee) === 'createRequire';
}

export function mentionsIn(program: Program): Mentions {
  const found: Mentions = { requests: [], computed: [], globs: [], paths: new Set() };
  const requires = new Set(['require', '__require']);
  const isRequire = (node: Node): boolean =>
    makesRequire(node) || (node.type === 'Identifier' && requires.has(node.name));

  function request(argument: Node | undefined, kind: RequestKind, optional = false): void {
    const node = argument && unwrap(argument);
    const specifier = textOf(node);
    if (specifier !== undefined) found.requests.push({ specifier, kind, optional });
    else if (node?.type === 'ConditionalExpression') {
      for (const branch of [node.consequent, node.alternate]) request(branch, kind, optional);
    } else if (node && !optional) found.computed.push(node.start);
  }

  function call({ callee: wrapped, arguments: given }: CallExpression): void {
    const callee = unwrap(wrapped);
    const [first] = given;
    if (isRequire(callee)) return request(first, 'require');
    const name = nameOf(callee) ?? '';
    const object = callee.type === 'MemberExpression' ? unwrap(callee.object) : undefined;
    if (object && (MOCKING.test(name) || (name === 'module' && nameOf(object) === 'mock'))) {
      for (const kind of ['import', 'require'] as const) request(first, kind, true);
    } else if (object && name === 'resolve' && (isRequire(object) || object.type === 'MetaProperty')) {
      request(first, isRequire(object) ? 'require' : 'import', true);
    } else if (object?.type === 'MetaProperty' && name === 'glob') {
      const patterns = first?.type === 'ArrayExpression' ? first.elements : [first];
      found.globs.push(patterns.flatMap((pattern) => textOf(pattern) ?? []));
    } else if (name === 'join' || name === 'resolve') {
      found.paths.add(given.flatMap((argument) => textOf(argument) ?? []).join('/'));
    }
  }

  walk(program, (node, ancestors) => {
    const parent = ancestors.at(-1);
    if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && makesRequire(node.init)) {
      requires.add(node.id.name);
    } else if (node.type === 'CallExpression') call(node);
    else if (node.type === 'ImportExpression') request(node.source, 'import');
    else if (node.type === 'TSExternalModuleReference') request(node.expression, 'require');
    else if (node.type === 'TemplateElement')
      found.paths.add(node.tail ? node.value.raw : node.value.raw.replace(/[^/]*$/, ''));
    else if (node.type === 'Literal' && typeof node.value === 'string') {
      const callee = parent?.type === 'CallExpression' ? nameOf(parent.callee) : undefined;
      const isTaken =
        /^(?:join|resolve|require|describe|it|test)$/.test(callee ?? '') || (parent && 'source' in parent);
      if (!isTaken) found.paths.add(node.value);
    }
  });
  return found;
}
