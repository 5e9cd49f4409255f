// Reads the recorded values of an assertion back as `assert 4 === 5` and `+  where 4 = add(2, 2)`.
import { types } from 'node:util';
import type { ExplanationLine } from '../protocol/failure.ts';
import { showInvisible } from './characters.ts';
import type { Claim } from './claim.ts';
import type { Pair } from './difference.ts';
import type { Evidence } from './evidence.ts';
import { formatValue } from './format.ts';
import type { Limits } from './limits.ts';
import { className, isAsymmetric, isError, isObject } from './reading.ts';
import { cut, textLine } from './rows.ts';
import { kindOf } from './shape.ts';
import { SUBJECT, type Part, type Recording } from './site.ts';

interface Where {
  part: Part;
  depth: number;
}

/** Values are kept by reference, so what one of these was called on is seen as it was afterwards. */
const MUTATORS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|set|delete|clear)$/;
const COMPARISON = /^([=!]==?|[<>]=?|in|instanceof)$/;
const SHORT_VALUE = 80;

const isOperation = ([kind]: Part): boolean => /^(unary|binary|logical|conditional)$/.test(kind);

/** The operands that the result came from. Those that only let evaluation go on are left out. */
function deciding([kind, , , children = [], operator]: Part, values: Recording): Part[] {
  const [first, second, third] = children as [Part, Part, Part];
  if (kind !== 'logical' && kind !== 'conditional') return children;
  if (first[1] === 0 || !(first[1] in values)) return [first];
  const left = values[first[1]];
  if (kind === 'conditional') return [first, left ? second : third];
  const stopped = operator === '&&' ? !left : operator === '||' ? Boolean(left) : left !== null && left !== undefined;
  if (stopped) return [first];
  const right = values[second[1]];
  return operator !== '??' && Boolean(right) !== Boolean(left) ? [second] : [first, second];
}

/** Data is worth a line. An object that is only there for its methods, such as a service or a schema, is not. */
function isData(value: unknown): boolean {
  return kindOf(value) !== 'record' || isError(value);
}

function hasLine([kind, slot, text]: Part, values: Recording): boolean {
  if (slot === 0 || !(slot in values) || kind === 'plain' || kind === 'container') return false;
  const value = values[slot];
  if (isAsymmetric(value) || (typeof value === 'function' && kind !== 'step')) return false;
  if (kind === 'receiver') return isData(value);
  return isObject(value) || formatValue(value) !== text;
}

/** An instance that a call gave, such as a builder or a schema. It says little, and at length. */
function isMadeInstance([kind, slot, text]: Part, values: Recording): boolean {
  const value = values[slot];
  return kind === 'step' && text.endsWith(')') && !isData(value) && className(value as object) !== 'Object';
}

/** Whether a part adds nothing to the one around it. */
function isPassedOver(part: Part, parent: Part, values: Recording): boolean {
  // No one item decides an `every` that held, or a `some` that did not.
  if (part[0] === 'item') return parent[1] in values && Boolean(values[parent[1]]) === (part[4] === 'every');
  // In `a + b + c`, nobody asks what `a + b` was; nor about each link of `a().b().c()`.
  if (isOperation(part)) return part[0] === parent[0] && part[4] === parent[4];
  return parent[2].startsWith(part[2]) && isMadeInstance(part, values) && isMadeInstance(parent, values);
}

function linesFor(part: Part, values: Recording, depth: number, parent?: Part): Where[] {
  const shown = hasLine(part, values) && !(parent && isPassedOver(part, parent, values));
  const inner = deciding(part, values).flatMap((child) => linesFor(child, values, shown ? depth + 1 : depth, part));
  return shown ? [{ part, depth }, ...inner] : inner;
}

function remark([kind, slot, , , method = '']: Part, values: Recording): string {
  if (kind === 'item') return ` (the item that ${method} stopped at)`;
  return kind === 'receiver' && isObject(values[slot]) && MUTATORS.test(method) ? ` (after ${method})` : '';
}

function render(wheres: Where[], values: Recording, limits: Limits, claim?: Claim): ExplanationLine[] {
  const seen = new Set<string>();
  const lines = wheres.flatMap(({ part, depth }) => {
    const [, slot, text] = part;
    const value = values[slot];
    const room = depth > 0 && isMadeInstance(part, values) ? SHORT_VALUE : limits.value;
    let shown = formatValue(value, room);
    if (slot === SUBJECT && claim?.subject?.settled && types.isPromise(value) && claim.subject.value !== value) {
      const outcome = formatValue(claim.subject.value, room);
      shown = `Promise { ${shown.includes('<rejected>') ? '<rejected> ' : ''}${outcome} }`;
    }
    const line = `where ${shown} = ${showInvisible(text)}${remark(part, values)}`;
    if (seen.has(line)) return [];
    seen.add(line);
    return [textLine(` +  ${'  '.repeat(depth)}${line}`)];
  });
  return cut(lines, limits.whereLines, textLine(` +  ... more values${limits.advice}`));
}

/** For `expect` and the named forms, and for an exception that came before the assertion could be made. */
export function whereLines(evidence: Evidence, limits: Limits, claim?: Claim, headline = ''): ExplanationLine[] {
  const { site, values } = evidence;
  // A variable that is a whole argument needs no line if the headline has its value, or a diff is about to.
  const isSaid = ([kind, slot]: Part): boolean =>
    kind === 'variable' &&
    (claim?.comparison !== undefined || headline.includes(formatValue(values[slot], limits.value)));
  const parts = site.args.filter((part) => !isSaid(part));
  const wheres = parts.flatMap((part) => linesFor(part, values, 0));
  return render(wheres, values, limits, claim);
}

export interface Condition {
  /** `4 === 5` */
  text: string;
  lines: ExplanationLine[];
  /** The two sides of an equality that decided, and did not hold. */
  unequal: Pair | undefined;
}

export function explainCondition(evidence: Evidence, limits: Limits): Condition {
  const { site, values } = evidence;
  const wheres: Where[] = [];
  const unequal: Pair[] = [];

  /** `partial`: some of the condition is left out, so its variables are named to show which part this is. */
  function show(part: Part, partial: boolean, nested: boolean, parent?: Part): string {
    const [kind, slot, text, children = [], operator = ''] = part;
    if (!isOperation(part)) {
      if (kind !== 'variable' || partial) wheres.push(...linesFor(part, values, 0));
      return slot > 0 ? formatValue(values[slot], limits.headline) : text;
    }
    const parts = deciding(part, values);
    const [first, second] = parts as [Part, Part];
    if (kind === 'conditional') {
      wheres.push(...linesFor(first, values, 0));
      return show(second, true, nested);
    }
    if (kind === 'unary') return `${operator}${operator.length > 1 ? ' ' : ''}${show(first, partial, true)}`;
    if (parts.length < children.length) return show(first, true, nested);
    if (kind === 'binary' && !COMPARISON.test(operator)) wheres.push(...linesFor(part, values, 0, parent));
    if (!nested && /^===?$/.test(operator) && first[1] > 0 && second[1] > 0) {
      unequal.push({ received: values[first[1]], expected: values[second[1]] });
    }
    const needsBrackets = (operand: Part): boolean =>
      kind === 'binary' ? operand[0] !== 'unary' : operand[0] === 'logical' && operand[4] !== operator;
    const joined = parts.map((operand) => show(operand, partial, needsBrackets(operand), part)).join(` ${operator} `);
    return nested ? `(${joined})` : joined;
  }

  const text = show(site.args[0] as Part, false, false);
  return { text, lines: render(wheres, values, limits), unequal: unequal.length === 1 ? unequal[0] : undefined };
}
