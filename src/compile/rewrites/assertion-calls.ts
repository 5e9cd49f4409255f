// Which calls are assertions, going by where their names come from.
import type { CallExpression, Node } from 'oxc-parser';
import { lookUp } from './scopes.ts';
import { isTransparent, propertyName, unwrap } from './syntax.ts';

export interface Assertion {
  /** The whole of `await expect(a).not.toBe(b)`. */
  node: Node;
  /** How many of the first call's ancestors are outside `node`. */
  depth: number;
  /** The calls whose arguments are explained, in order. */
  calls: CallExpression[];
  word?: 'assert' | 'check';
  fromNode: boolean;
  /** Its failure is recorded or comes later, and is not thrown at the call. */
  deferred: boolean;
}

/** A name as a path from a module, from a global (`module` is ''), or from something local (null). */
interface Origin {
  module: string | null;
  path: string[];
}

const MAX_ALIASES = 8;

function stringOf(node: Node | undefined): string | null {
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : null;
}

function originOfName(name: string, ancestors: Node[], aliases: number): Origin {
  const binding = lookUp(name, ancestors);
  if (!binding) return { module: '', path: [name] };
  const { declaration, path } = binding;
  let origin: Origin | undefined;
  if (declaration.type === 'ImportDeclaration') origin = { module: declaration.source.value, path: [] };
  else if (declaration.type === 'TSImportEqualsDeclaration') {
    origin = { module: stringOf((declaration.moduleReference as { expression?: Node }).expression), path: [] };
  } else if (declaration.type === 'VariableDeclarator' && declaration.init && aliases < MAX_ALIASES) {
    origin = originOf(declaration.init, ancestors, aliases + 1);
  }
  if (!origin || origin.module === null || !path) return { module: null, path: [name] };
  return { module: origin.module, path: [...origin.path, ...path.filter((key) => key !== 'default')] };
}

function originOf(expression: Node, ancestors: Node[], aliases = 0): Origin {
  const node = unwrap(expression);
  if (node.type === 'Identifier') return originOfName(node.name, ancestors, aliases);
  if (node.type === 'AwaitExpression') return originOf(node.argument, ancestors, aliases);
  if (node.type === 'ImportExpression') return { module: stringOf(node.source), path: [] };
  if (node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === 'require') {
    return { module: stringOf(node.arguments[0]), path: [] };
  }
  if (node.type !== 'MemberExpression') return { module: null, path: [] };
  const { module, path } = originOf(node.object, ancestors, aliases);
  const key = propertyName(node) ?? '';
  return { module, path: key === 'default' ? path : [...path, key] };
}

type Role = Pick<Assertion, 'word' | 'fromNode' | 'deferred'> & { chained?: true };

function roleOf(call: CallExpression, ancestors: Node[]): Role | undefined {
  const { module, path } = originOf(call.callee, ancestors);
  if (module !== null && /^(node:)?assert(\/strict)?$/.test(module)) {
    const isCondition = path.every((key) => key === 'strict' || key === 'ok');
    return { word: isCondition ? 'assert' : undefined, fromNode: true, deferred: false };
  }
  // `expect` is often a parameter or a property of one, so its name is enough.
  const callee = unwrap(call.callee);
  const dotted = callee.type === 'Identifier' && callee.name === 'expect' ? 'expect' : path.join('.');
  const expect = /(?:^|\.)expect(\.soft|\.poll)?$/.exec(dotted);
  if (expect) return { fromNode: false, deferred: expect[1] === '.soft', chained: true };
  const [word, form, ...rest] = module === '' && path[0] === 'chai' ? path.slice(1) : path;
  const isOurs = word === 'assert' ? module !== null : word === 'check' && module === 'evergreen-test';
  if (!isOurs || rest.length > 0) return undefined;
  const isCondition = form === undefined || form === 'ok' || form === 'isOk';
  return { word: isCondition ? (word as Role['word']) : undefined, fromNode: false, deferred: word === 'check' };
}

function continues(parent: Node, node: Node): boolean {
  if (parent.type === 'MemberExpression') return parent.object === node;
  return parent.type === 'CallExpression' ? parent.callee === node : isTransparent(parent);
}

export function assertionAt(call: CallExpression, ancestors: Node[]): Assertion | undefined {
  const role = call.arguments.length > 0 ? roleOf(call, ancestors) : undefined;
  if (!role) return undefined;
  const assertion: Assertion = { ...role, node: call, depth: ancestors.length, calls: [call] };
  let name = '';
  for (let parent; (parent = ancestors[assertion.depth - 1]); assertion.depth--) {
    if (!continues(parent, assertion.node) && parent.type !== 'AwaitExpression') break;
    assertion.node = parent;
    name = propertyName(parent) ?? name;
    if (!role.chained) continue;
    if (name === 'resolves' || name === 'rejects') assertion.deferred = true;
    // An inline snapshot's argument is found again, and written, by its place in the source.
    if (parent.type === 'CallExpression' && !name.includes('InlineSnapshot')) assertion.calls.push(parent);
  }
  return assertion;
}
