// Which lines a listing covers: from the start of the function to the end of the statement that failed.
import type { Node } from 'oxc-parser';
import { childrenOf, isFunction, walk } from '../compile/rewrites/syntax.ts';
import { orElse } from './reading.ts';

/** Lines count from 0 here. */
export interface Extent {
  functionStart: number;
  first: number;
  last: number;
}

export interface SourceFile {
  path: string;
  text: string;
  lines: string[];
  /** The offset at which each line starts. */
  starts: number[];
  program?: Node | null;
}

const MAX_PARSED = 2_000_000;

function parse({ path, text }: SourceFile): Node | null {
  if (text.length > MAX_PARSED) return null;
  // A bundle has no native modules, so this may well throw.
  const { parseSync } = require('oxc-parser') as typeof import('oxc-parser');
  const { program } = parseSync(path, text, /\.[cm]?js$/.test(path) ? { lang: 'jsx' } : {});
  return program.body.length > 0 ? program : null;
}

function isStatement(node: Node): boolean {
  return node.type !== 'BlockStatement' && /Statement$|Declaration$|^PropertyDefinition$/.test(node.type);
}

function parsedExtent(program: Node, { starts }: SourceFile, line: number, column: number): Extent {
  const offset = (starts[line] ?? 0) + column;
  const lineOf = (position: number): number => starts.findLastIndex((start) => start <= position);
  let owner: Node | undefined;
  let statement: Node | undefined;
  const holds = (node: Node): boolean => node.start <= offset && offset < node.end;
  for (let node = childrenOf(program).find(holds); node; node = childrenOf(node).find(holds)) {
    if (isFunction(node)) [owner, statement] = [node, node.body && holds(node.body) ? node.body : undefined];
    else if (isStatement(node)) statement = node;
  }
  if (!statement || statement.type === 'BlockStatement') {
    return { functionStart: owner ? lineOf(owner.start) : line, first: line, last: line };
  }
  // A block that opens later, as a loop's body or a callback, is not part of what failed.
  let end = statement.end - 1;
  walk(statement, (node) => {
    if (node.start <= offset || node.start >= end) return;
    if (node.type === 'BlockStatement' || node.type === 'SwitchCase') end = node.start;
  });
  const first = lineOf(statement.start);
  return { functionStart: owner ? lineOf(owner.start) : first, first, last: lineOf(end) };
}

const OPENS_FUNCTION = /=>|\bfunction\b|^\s*(?!(?:if|else|for|while|switch)\b)[\w$#*][\w$#* ]*(<.*>)?\(.*\).*\{\s*$/;

/** Without a parser, indentation is the guide. */
function guessedExtent({ lines }: SourceFile, line: number): Extent {
  const indent = (at: number): number => (lines[at]?.trim() ? (lines[at] ?? '').search(/\S/) : Infinity);
  let last = line;
  if (/[([]\s*$|[(,]\s*[{[]\s*$/.test(lines[line] ?? '')) {
    last++;
    while (last < lines.length - 1 && indent(last) > indent(line)) last++;
  }
  for (let at = line - 1, least = indent(line); at >= 0 && least > 0; at--) {
    if (indent(at) >= least) continue;
    if (OPENS_FUNCTION.test((lines[at] ?? '').slice(0, 300))) return { functionStart: at, first: line, last };
    least = indent(at);
  }
  return { functionStart: line, first: line, last };
}

export function extentAt(file: SourceFile, line: number, column: number): Extent {
  if (file.program === undefined) file.program = orElse(() => parse(file), null);
  return file.program ? parsedExtent(file.program, file, line, column) : guessedExtent(file, line);
}
