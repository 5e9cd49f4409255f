// Finds the lines of the statement that defines a test, for `file:line` arguments.
import { walk } from '../compile/rewrites/syntax.ts';
import { readText } from '../host/text.ts';
import type { LinesOf } from '../tree/select.ts';

type Span = [start: number, end: number];

const DEFINING = new Set(['ExpressionStatement', 'ExportNamedDeclaration', 'VariableDeclaration']);

function definingSpans(path: string, source: string): Span[] {
  const { parseSync } = require('oxc-parser') as typeof import('oxc-parser');
  const spans: Span[] = [];
  const { program } = parseSync(path, source, /\.[cm]?js$/.test(path) ? { lang: 'jsx' } : {});
  walk(program, ({ type, start, end }) => void (DEFINING.has(type) && spans.push([start, end])));
  return spans;
}

export function definitionLines(path: string): LinesOf {
  const source = readText(path);
  const spans = definingSpans(path, source);
  const starts = [0, ...[...source.matchAll(/\n/g)].map(({ index }) => index + 1)];
  const lineOf = (offset: number): number => starts.findLastIndex((start) => start <= offset) + 1;
  return ({ site }) => {
    const place = /^:(\d+):(\d+)/.exec(site.stack?.split(path)[1] ?? '');
    if (!place) return undefined;
    const offset = (starts[Number(place[1]) - 1] ?? 0) + Number(place[2]) - 1;
    const span = spans.findLast(([start, end]) => start <= offset && offset < end) ?? [offset, offset];
    return [lineOf(span[0]), lineOf(span[1])];
  };
}
