// For `-l`: each block of a test catches what leaves it, and tells the recorder how to read the variables in sight.
import type { BlockStatement, Node } from 'oxc-parser';
import { TEMPORARY } from '../../failures/site.ts';
import { bindingsOf, lookUp } from './scopes.ts';
import { afterArrow, isFunction, unwrap, walk } from './syntax.ts';
import { catchAndTell, tell, type Wrap } from './wraps.ts';

const TEST_NAME = /^([fx]?it|specify|setup|teardown|(before|after)(All|Each)?)$|^test|[a-z](Test|It)$/;

/** Whether this is `it`, `it.each(rows)`, a hook, or something made from one by `extend`. */
function definesTests(callee: Node, ancestors: Node[], aliases = 0): boolean {
  const node = unwrap(callee);
  if (node.type === 'CallExpression') return definesTests(node.callee, ancestors, aliases);
  if (node.type === 'TaggedTemplateExpression') return definesTests(node.tag, ancestors, aliases);
  if (node.type === 'MemberExpression') return definesTests(node.object, ancestors, aliases);
  if (node.type !== 'Identifier') return false;
  const { declaration, path } = lookUp(node.name, ancestors) ?? {};
  if (TEST_NAME.test(node.name) || TEST_NAME.test(path?.at(-1) ?? '')) return true;
  const init = declaration?.type === 'VariableDeclarator' ? declaration.init : null;
  return init !== null && aliases < 4 && definesTests(init, ancestors, aliases + 1);
}

function functionBehind(expression: Node, ancestors: Node[]): Node {
  const node = unwrap(expression);
  const declaration = node.type === 'Identifier' ? lookUp(node.name, ancestors)?.declaration : undefined;
  if (declaration?.type === 'VariableDeclarator' && declaration.init) return unwrap(declaration.init);
  return declaration ?? node;
}

function findTests(program: Node): Set<Node> {
  const tests = new Set<Node>();
  walk(program, (node, ancestors) => {
    if (node.type === 'CallExpression' && definesTests(node.callee, ancestors)) {
      for (const argument of node.arguments) tests.add(functionBehind(argument, ancestors));
    } else if (node.type === 'Identifier' && node.name.startsWith('test')) {
      if (ancestors[1]?.type === 'ExportNamedDeclaration') tests.add(functionBehind(node, ancestors));
    }
  });
  return new Set([...tests].filter(isFunction));
}

/** Inside `try`, a function may not share its name with a `var` or another function, as it may in a function's body. */
function canMoveIntoTry(block: BlockStatement, parent: Node): boolean {
  const names = block.body.flatMap((node) => (node.type === 'FunctionDeclaration' && node.id ? [node.id.name] : []));
  return new Set(names).size === names.length && !names.some((name) => bindingsOf(parent).has(name));
}

function readersOf(scopes: Node[]): string {
  const variables = scopes.flatMap((scope) => [...bindingsOf(scope)]);
  const names = variables.filter(([, { declaration }]) => !isFunction(declaration)).map(([name]) => name);
  const readable = new Set(names.filter((name) => name !== 'this' && name !== '__proto__'));
  return `{${[...readable].map((name) => `${name}:()=>${name}`).join(',')}}`;
}

export function wrapsForLocals(program: Node, source: string): Wrap[] {
  const tests = findTests(program);
  const wraps: Wrap[] = [];
  walk(program, (node, ancestors) => {
    const parent = ancestors.at(-1);
    const isBody = parent !== undefined && 'body' in parent && parent.body === node;
    if (!parent || (!isBody && node.type !== 'BlockStatement')) return;
    const outermost = ancestors.findIndex((ancestor) => tests.has(ancestor));
    // TypeScript wants `super()` at the top level of a constructor.
    if (outermost < 0 || (ancestors.at(-2) as { kind?: string } | undefined)?.kind === 'constructor') return;
    if (parent.type === 'CatchClause') {
      wraps.push({ start: node.start + 1, end: node.start + 1, open: `${tell('caught', '')};`, close: '' });
    }
    const variable = `${TEMPORARY}L${wraps.length}`;
    const open = `try{var ${variable}=${readersOf([...ancestors.slice(outermost), node])};`;
    const close = `}${catchAndTell('locals', `${variable},${node.start},${node.end}`)}`;
    if (node.type === 'BlockStatement') {
      const first = node.body.find((statement) => !('directive' in statement && statement.directive));
      if (first && canMoveIntoTry(node, parent)) wraps.push({ start: first.start, end: node.end - 1, open, close });
    } else if (parent.type.startsWith('For')) wraps.push({ start: node.start, end: node.end, open, close });
    else if (parent.type === 'ArrowFunctionExpression') {
      wraps.push({ start: afterArrow(parent, source), end: parent.end, open, close, arrow: true });
    }
  });
  return wraps;
}
