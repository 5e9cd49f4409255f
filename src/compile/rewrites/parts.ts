// Takes an assertion's arguments apart, and wraps each part as `(slots[n] = part)`, which evaluates it where it stood.
import type { CallExpression, MemberExpression, Node } from 'oxc-parser';
import { SUBJECT, type Part, type PartKind } from '../../failures/site.ts';
import { calleeText } from './callee-text.ts';
import { lookUp } from './scopes.ts';
import { isFunction, propertyName, unwrap } from './syntax.ts';
import type { Wrap } from './wraps.ts';

export interface Capture {
  source: string;
  ancestors: Node[];
  /** The variable that holds the values. */
  variable: string;
  /** A `catch` stands around the assertion, and can put V8's messages right. */
  guarded: boolean;
  lastSlot: number;
  wraps: Wrap[];
  names: Record<number, string>;
}

interface Position {
  /** An operand or a condition, whose value is printed even if it is a literal. */
  operand?: boolean;
  /** V8 would quote it in an error's message. */
  quoted?: boolean;
  /** It must stay as it is, though its inside may be recorded. */
  untouched?: boolean;
  subject?: boolean;
  /** The key, when it is written as in `{ a }`. */
  shorthand?: string;
}

const MAX_TEXT = 80;
const MAX_SLOTS = 60;

function textOf(node: Node, source: string): string {
  const text = source
    .slice(node.start, node.end)
    .replace(/\s*[\n\r\u2028\u2029]\s*(?=\??\.\w)/g, '')
    .replace(/\s*[\n\r\u2028\u2029]\s*/g, ' ');
  return text.length <= MAX_TEXT ? text : `${text.slice(0, MAX_TEXT - 35)} ... ${text.slice(-30)}`;
}

/** Whether a `?.` further left could skip this link, which brackets around it would prevent. */
function isInOptionalChain(node: Node): boolean {
  if (node.type === 'TSNonNullExpression') return isInOptionalChain(node.expression);
  if (node.type === 'MemberExpression') return node.optional || isInOptionalChain(node.object);
  return node.type === 'CallExpression' && (node.optional || isInOptionalChain(node.callee));
}

/** `process.env`, `import.meta.env`, an enum, a namespace: the compiler may replace a dotted name that starts so. */
function isStaticName(expression: Node, capture: Capture): boolean {
  const node = unwrap(expression);
  if (node.type === 'MetaProperty') return true;
  if (node.type !== 'Identifier') return false;
  const binding = lookUp(node.name, capture.ancestors);
  if (!binding || binding.declaration.type.startsWith('TS')) return true;
  return binding.declaration.type === 'ImportDeclaration' && binding.path?.length === 0;
}

function isStaticPath(expression: Node, capture: Capture): boolean {
  const node = unwrap(expression);
  if (node.type !== 'MemberExpression') return isStaticName(node, capture);
  return propertyName(node) !== undefined && isStaticPath(node.object, capture);
}

function memberParts(member: MemberExpression, capture: Capture, quoted = false, called = false): Part[] {
  const isStatic = (called ? isStaticName : isStaticPath)(member.object, capture);
  const untouched = !member.optional && isInOptionalChain(member.object);
  const parts = isStatic ? [] : inner([member.object], capture, { quoted, untouched });
  const [object] = parts;
  if (called && object?.[0] === 'variable') parts[0] = ['receiver', object[1], object[2], [], propertyName(member)];
  return member.computed ? [...parts, ...inner([member.property], capture, { quoted })] : parts;
}

/** A callee is never wrapped, for that would lose its `this`, or make a direct `eval` an indirect one. */
function calleeParts(expression: Node, capture: Capture): Part[] {
  const callee = unwrap(expression);
  if (callee.type === 'MemberExpression') return memberParts(callee, capture, true, true);
  return callee.type === 'CallExpression' ? inner([callee], capture, { quoted: true, untouched: true }) : [];
}

/** `every` and `some` stop at the item that decides, so the last that their callback saw is the one to show. */
function itemParts({ callee, arguments: [callback] }: CallExpression, capture: Capture): Part[] {
  const method = propertyName(unwrap(callee));
  if ((method !== 'every' && method !== 'some') || callback?.type !== 'ArrowFunctionExpression') return [];
  const { body, params } = callback;
  const isBlock = body.type === 'BlockStatement';
  if (params[0]?.type !== 'Identifier' || (isBlock && body.body.some((node) => 'directive' in node && node.directive)))
    return [];
  const slot = ++capture.lastSlot;
  // Someone's own `every` may call back after the assertion is over, or somewhere else.
  const keep = `typeof ${capture.variable}=="object"&&(${capture.variable}[${slot}]=${params[0].name})`;
  const { start, end } = body;
  capture.wraps.push(
    isBlock
      ? { start: start + 1, end: start + 1, open: `${keep};`, close: '' }
      : { start, end, open: `(${keep},`, close: ')' },
  );
  return [['item', slot, params[0].name, [], method]];
}

function propertyParts(property: Node, capture: Capture): Part[] {
  if (property.type !== 'Property') return inner([property], capture);
  const shorthand = property.shorthand ? (property.key as { name: string }).name : undefined;
  // `{ __proto__ }` makes a property, and `{ __proto__: x }` sets the prototype.
  return shorthand === '__proto__' ? [] : inner([property.value], capture, { shorthand });
}

function takeApart(node: Node, capture: Capture, { quoted }: Position): [PartKind, Part[], string?] {
  const operands = (...nodes: Node[]): Part[] => nodes.map((item) => partOf(item, capture, { operand: true, quoted }));
  switch (node.type) {
    case 'Identifier':
      return [node.name === 'undefined' ? 'plain' : 'variable', []];
    case 'MemberExpression':
      return ['step', memberParts(node, capture, quoted)];
    case 'CallExpression':
      return [
        'step',
        [...calleeParts(node.callee, capture), ...inner(node.arguments, capture), ...itemParts(node, capture)],
      ];
    case 'TaggedTemplateExpression':
      return ['step', [...calleeParts(node.tag, capture), ...inner(node.quasi.expressions, capture)]];
    case 'AwaitExpression':
      return ['step', inner([node.argument], capture, { untouched: true })];
    case 'YieldExpression':
      return ['step', []];
    case 'NewExpression':
      return ['container', inner(node.arguments, capture)];
    case 'ArrayExpression':
      return ['container', inner(node.elements, capture, { quoted })];
    case 'ObjectExpression':
      return ['container', node.properties.flatMap((property) => propertyParts(property, capture))];
    case 'TemplateLiteral':
      return ['container', inner(node.expressions, capture, { quoted })];
    case 'UnaryExpression': {
      const argument = unwrap(node.argument);
      if (node.operator === 'delete' || node.operator === 'void' || argument.type === 'Literal') return ['plain', []];
      // `typeof` alone may be given a name that was never declared.
      if (node.operator === 'typeof' && isStaticName(argument, capture)) return ['step', []];
      return ['unary', operands(argument), node.operator];
    }
    case 'BinaryExpression':
      if (node.left.type === 'PrivateIdentifier') return ['step', inner([node.right], capture, { quoted })];
      return ['binary', operands(node.left, node.right), node.operator];
    case 'LogicalExpression':
      return ['logical', operands(node.left, node.right), node.operator];
    case 'ConditionalExpression':
      return ['conditional', operands(node.test, node.consequent, node.alternate)];
    default:
      return ['plain', []];
  }
}

function record(node: Node, capture: Capture, position: Position): number {
  const slot = position.subject ? SUBJECT : ++capture.lastSlot;
  const [open, close] = node.type === 'SequenceExpression' ? ['(', '))'] : ['', ')'];
  const key = position.shorthand === undefined ? '' : `${position.shorthand}:`;
  capture.wraps.push({ start: node.start, end: node.end, open: `${key}(${capture.variable}[${slot}]=${open}`, close });
  return slot;
}

export function partOf(expression: Node, capture: Capture, position: Position): Part {
  if (expression.type === 'SpreadElement') {
    // V8 words a call differently when it is spread, so only what comes before any call is recorded.
    if (calleeText(expression.argument)?.slice(0, -1).includes('(...)') ?? true) return ['plain', 0, ''];
    const untouched = unwrap(expression.argument).type === 'CallExpression';
    return partOf(expression.argument, capture, { quoted: true, untouched });
  }
  const node = unwrap(expression);
  const name = position.quoted ? calleeText(expression) : '';
  const isOpaque = capture.lastSlot > MAX_SLOTS || (name === undefined && !/^(Call|Member)Expression$/.test(node.type));
  const [kind, children, detail] = isOpaque ? ['plain' as const] : takeApart(node, capture, position);
  // A function would take its name in stack traces from the assignment.
  const isCode = isFunction(node) || node.type === 'ClassExpression';
  const allowed = !isCode && !position.untouched && (!position.quoted || (capture.guarded && name !== undefined));
  const wanted = position.operand || (kind !== 'plain' && (kind !== 'container' || position.subject));
  const slot = allowed && wanted ? record(node, capture, position) : 0;
  if (slot > 0 && name) capture.names[slot] = name;
  const text = kind === 'container' && !position.operand ? '' : textOf(node, capture.source);
  if (detail !== undefined) return [kind, slot, text, children, detail];
  return children?.length ? [kind, slot, text, children] : [kind, slot, text];
}

/** Whether anything could be said about it that the source does not say. */
export function isTelling([kind, slot, , children]: Part): boolean {
  return (kind !== 'plain' && kind !== 'container' && slot > 0) || children !== undefined;
}

function inner(nodes: (Node | null)[], capture: Capture, position: Position = {}): Part[] {
  return nodes.flatMap((node) => (node ? [partOf(node, capture, position)] : [])).filter(isTelling);
}
