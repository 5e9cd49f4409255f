// Turns `assert(f(x) === 5);` into this, on the same line:
//   try { var v = ['<site>']; assert((v[1] = (v[2] = f((v[3] = x))) === (v[4] = 5))); v = 0 }
//   catch (e) { recorder?.failed(e, v); throw e }
// The values live in the function's own variables, so no other test or call can touch them, and a pass calls nothing.
import type { Node } from 'oxc-parser';
import { SUBJECT, TEMPORARY, type Part, type Site } from '../../failures/site.ts';
import { stringifyJson } from '../../host/originals.ts';
import { assertionAt, type Assertion } from './assertion-calls.ts';
import { isTelling, partOf, type Capture } from './parts.ts';
import { afterArrow, isFunction, unwrap, walk } from './syntax.ts';
import { catchAndTell, tell, type Wrap } from './wraps.ts';

/** The statement, or arrow function with an expression for a body, that an assertion is part of. */
interface Holder {
  node: Node;
  /** A declaration cannot go inside `try` without leaving its scope. */
  guarded: boolean;
}

const GUARDABLE = new Set(['ExpressionStatement', 'ReturnStatement', 'IfStatement', 'ArrowFunctionExpression']);
const HARMLESS_PARENT = /^(Logical|Conditional|Sequence|Array|Call)Expression$|^(Property|VariableDeclarator)$/;

function holderOf({ node, depth, deferred }: Assertion, ancestors: Node[]): Holder | undefined {
  const outside = ancestors.slice(0, depth);
  const index = outside.findLastIndex((item) => isFunction(item) || /Statement$|Declaration$|^Class/.test(item.type));
  const holder = outside[index];
  const parent = outside.at(-1);
  if (!holder || !parent) return undefined;
  const isOperand = parent.type === 'UnaryExpression' && parent.operator !== 'delete';
  if (parent !== holder && !isOperand && !HARMLESS_PARENT.test(parent.type)) return undefined;
  if (holder.type === 'ArrowFunctionExpression' && node.start < holder.body.start) return undefined;
  if (GUARDABLE.has(holder.type)) return { node: holder, guarded: true };
  const inBlock = /^(Program|BlockStatement)$/.test(outside[index - 1]?.type ?? '');
  return deferred && holder.type === 'VariableDeclaration' && inBlock ? { node: holder, guarded: false } : undefined;
}

/** Node takes the call's own indentation off the lines after the first. */
function quoteOf(call: Node, source: string): string {
  const column = call.start - source.lastIndexOf('\n', call.start - 1) - 1;
  return source.slice(call.start, call.end).replace(new RegExp(`\\n[ \\t]{0,${column}}`, 'g'), '\n  ');
}

function siteOf({ calls, word, fromNode }: Assertion, capture: Capture): Site {
  const [first] = calls;
  const groups = calls.map((call) =>
    call.arguments.map((argument, index) => {
      const subject = call === first && index === 0;
      return partOf(argument, capture, { subject, operand: subject && word !== undefined });
    }),
  );
  const needs = groups.slice(0, 2).flat().flatMap(certainSlots);
  const isCondition = word !== undefined && groups[0]?.[0]?.[1] === SUBJECT;
  return {
    word: isCondition ? word : undefined,
    args: isCondition ? (groups[0]?.slice(0, 1) ?? []) : groups.flat().filter(isTelling),
    needs,
    names: Object.keys(capture.names).length > 0 ? capture.names : undefined,
    quote: fromNode && word && first ? quoteOf(first, capture.source) : undefined,
  };
}

function certainSlots([kind, slot, , children = []]: Part): number[] {
  return slot > 0 ? [slot] : kind === 'container' ? children.flatMap(certainSlots) : [];
}

/** `expect(list).toEqual([])` says it all, unless a `finally` changes the list before the failure is described. */
function isWorthRecording(site: Site, ancestors: Node[]): boolean {
  if (site.word !== undefined || site.args.some(([kind]) => kind !== 'variable')) return true;
  return site.args.length > 0 && ancestors.some((node) => node.type === 'TryStatement' && node.finalizer !== null);
}

/** Hands the recording over once the last argument has been evaluated, which is just before the call. */
function offer({ calls }: Assertion, variable: string): Wrap[] {
  const last = calls[0]?.arguments.at(-1);
  if (!last || last.type === 'SpreadElement' || unwrap(last).type === 'SequenceExpression') return [];
  const { start, end } = unwrap(last);
  return [{ start, end, open: '[', close: `,${tell('offer', variable)}][0]` }];
}

function enclose({ node, guarded }: Holder, sites: Map<string, Site>, source: string): Wrap {
  const literal = (site: Site): string =>
    stringifyJson(stringifyJson(site)).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
  const declare = `var ${[...sites].map(([variable, site]) => `${variable}=[${literal(site)}]`).join(',')};`;
  const variables = [...sites.keys()];
  const handler = catchAndTell('failed', variables.join(','));
  const { start, end } = node;
  if (node.type === 'ArrowFunctionExpression') {
    return { start: afterArrow(node, source), end, open: `try{${declare}`, close: `}${handler}`, arrow: true };
  }
  // The values are let go of, for a test may be waiting to see one of them collected.
  const release = `;${variables.join('=')}=0`;
  if (!guarded) return { start, end, open: declare, close: `${release};` };
  return { start, end, open: `try{${declare}`, close: `${release}}${handler}` };
}

export function wrapsForAssertions(program: Node, source: string): Wrap[] {
  const wraps: Wrap[] = [];
  const holders = new Map<Node, Holder & { sites: Map<string, Site> }>();
  const taken = new Set<Node>();
  walk(program, (node, ancestors) => {
    const assertion = node.type === 'CallExpression' ? assertionAt(node, ancestors) : undefined;
    const holder = assertion && holderOf(assertion, ancestors);
    if (!assertion || !holder) return;
    // One assertion among the arguments of another is an ordinary call.
    if (ancestors.slice(ancestors.lastIndexOf(holder.node)).some((ancestor) => taken.has(ancestor))) return;
    const variable = `${TEMPORARY}${taken.size}`;
    const capture: Capture = { ...holder, source, ancestors, variable, lastSlot: SUBJECT, wraps: [], names: {} };
    const site = siteOf(assertion, capture);
    taken.add(assertion.node);
    if (!isWorthRecording(site, ancestors)) return;
    wraps.push(...capture.wraps, ...(assertion.deferred ? offer(assertion, variable) : []));
    if (ancestors[assertion.depth - 1] !== holder.node || holder.node.type === 'IfStatement') {
      // More of the statement follows, and what that throws is not this assertion's.
      wraps.push({ start: assertion.node.start, end: assertion.node.end, open: '[', close: `,${variable}=0][0]` });
    }
    const sites = holders.get(holder.node)?.sites ?? new Map<string, Site>();
    holders.set(holder.node, { ...holder, sites: sites.set(variable, site) });
  });
  return [...wraps, ...[...holders.values()].map((holder) => enclose(holder, holder.sites, source))];
}
