import type { ArrowFunctionExpression, FunctionBody, Node } from 'oxc-parser';
import { HIT_GLOBAL } from '../../protocol/recording.ts';
import type { RewriteInput, SourceRewrite } from './rewrite.ts';
import { afterArrow, childrenOf, isFunction, walk } from './syntax.ts';

/** Ids stay small integers for V8. Two functions that share one only cause a needless rerun. */
const ID_MASK = 2 ** 30 - 1;

/** Brackets, blanks and comments, up to an expression's first real token. */
const LEADING = /(?:[\s(]|\/\*[^]*?\*\/|\/\/.*)*/y;

/** FNV-1a. From the path alone, so that an edit leaves the ids of the functions before it as they were. */
function firstId(path: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < path.length; index++) hash = Math.imul(hash ^ path.charCodeAt(index), 0x01000193);
  return hash;
}

function markBlock({ edit, source }: RewriteInput, body: FunctionBody, marker: string): void {
  // A directive only counts while nothing else is before it. The space says that the first `;` is ours too.
  const directive = body.body.findLast((statement) => 'directive' in statement && statement.directive);
  if (directive && source[directive.end - 1] !== ';') edit.prependLeft(directive.end, `;${marker} ;`);
  else edit.prependLeft(directive?.end ?? body.start + 1, `${marker};`);
}

/** A node, its first child, that one's first child, and so on, as far as the first function. */
export function leftmostNodes(node: Node): Node[] {
  const [first] = isFunction(node) ? [] : childrenOf(node).toSorted((a, b) => a.start - b.start);
  return first ? [node, ...leftmostNodes(first)] : [node];
}

/** Whether the `{` at `position` opens an inner arrow's parameter, and not an object. */
function isParameter(body: Node, position: number): boolean {
  return leftmostNodes(body).some((node) => isFunction(node) && node.start < position);
}

/** Only ever adds a prefix, which needs no closing bracket and can be cut out of the function's text again. */
function markExpression({ edit, source, path }: RewriteInput, arrow: ArrowFunctionExpression, marker: string): void {
  const start = afterArrow(arrow, source);
  LEADING.lastIndex = start;
  const first = start + (LEADING.exec(source)?.[0].length ?? 0);
  // An object needs its brackets back once the marker is cut, so the marker goes inside them.
  if (source[first] === '{' && !isParameter(arrow.body, first)) edit.prependLeft(first, `${marker},`);
  // `<Type>{}` has no brackets to go into. A function without a marker counts as part of the code around it.
  else if (source[first] !== '<' || !/\.[cm]?ts$/.test(path)) edit.prependRight(start, `${marker}?0:`);
}

/** Makes each function report that it ran. `typeof` keeps it working in a browser or another process. */
export const recordFunctionHits: SourceRewrite = (input) => {
  let id = firstId(input.path);
  walk(input.program, (node) => {
    if (!isFunction(node) || !node.body) return;
    const marker = `typeof ${HIT_GLOBAL} === "function" && ${HIT_GLOBAL}(${id++ & ID_MASK})`;
    if (node.body.type === 'BlockStatement') markBlock(input, node.body, marker);
    else markExpression(input, node as ArrowFunctionExpression, marker);
  });
};
