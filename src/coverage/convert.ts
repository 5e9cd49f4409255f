import type { Profiler } from 'node:inspector';
import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { FileCoverageData, Range } from 'istanbul-lib-coverage';
import MagicString from 'magic-string';
import type { Node, Program } from 'oxc-parser';
import type { CountIn } from './source-counts.ts';

type Parser = typeof import('oxc-parser');

function parse({ parseSync }: Parser, path: string, source: string): Program {
  const lang = /^\.[cm]?js$/.test(extname(path)) ? 'jsx' : undefined;
  const read = (sourceType: 'module' | 'commonjs'): ReturnType<Parser['parseSync']> =>
    parseSync(path, source, { lang, sourceType, preserveParens: false });
  const asModule = read('module');
  const [error] = asModule.errors;
  if (!error) return asModule.program;
  const asScript = read('commonjs');
  if (asScript.errors.length === 0) return asScript.program;
  const line = source.slice(0, error.labels[0]?.start ?? 0).split('\n').length;
  throw new SyntaxError(`line ${line}: ${error.message}`);
}

/** Ranges as V8 would give them had it run the source itself: each node's count holds until the next node starts. */
function rangesOf({ visitorKeys }: Parser, program: Program, countIn: CountIn): Profiler.CoverageRange[] {
  const counts = new Map<number, number>();
  const pending: Node[] = [program];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (!counts.has(node.start)) counts.set(node.start, countIn(node.start, node.end));
    for (const key of visitorKeys[node.type] ?? []) {
      for (const child of [(node as unknown as Record<string, Node | Node[]>)[key]].flat())
        if (child) pending.push(child);
    }
  }
  const steps = [...counts].sort((a, b) => a[0] - b[0]);
  return steps.map(([startOffset, count], at) => ({
    startOffset,
    endOffset: steps[at + 1]?.[0] ?? program.end,
    count,
  }));
}

/** Overloads and directives are never run. */
function isNotCode(node: Node): boolean {
  if (node.type === 'MethodDefinition' && !node.value.body) return true;
  return 'directive' in node && typeof node.directive === 'string';
}

function withoutDeclarations(statements: Node[]): Node[] {
  return statements.filter((node) => {
    const inner = node.type === 'ExportNamedDeclaration' ? node.declaration : node;
    return !(inner && 'declare' in inner && inner.declare);
  });
}

function tidy(
  { statementMap, fnMap, branchMap, s, f, b }: FileCoverageData,
  source: string,
): Omit<FileCoverageData, 'path'> {
  const lines = source.split('\n');
  const ranges: Range[] = [
    ...Object.values(statementMap),
    ...Object.values(fnMap).flatMap(({ decl, loc }) => [decl, loc]),
    ...Object.values(branchMap).flatMap(({ loc, locations }) => [loc, ...locations]),
  ];
  // JSON has no Infinity, and a saved report must hold the same places as a live one.
  for (const { end } of ranges) if (end.column === Infinity) end.column = lines[end.line - 1]?.length ?? 0;
  // A missing `else` is counted by subtraction, which an `await` in the condition can take below zero.
  for (const [key, counts] of Object.entries(b)) b[key] = counts.map((count) => Math.max(count, 0));
  return { statementMap, fnMap, branchMap, s, f, b };
}

/**
 * Istanbul's data for one file, or null if a comment says to ignore it. Statements, branches and functions are read
 * from the source, so they are the same whether or not it was loaded, and nothing added in compiling can be one.
 */
export async function convertFile(
  path: string,
  source: string,
  countIn: CountIn,
): Promise<Omit<FileCoverageData, 'path'> | null> {
  const [parser, { convert }] = await Promise.all([import('oxc-parser'), import('ast-v8-to-istanbul')]);
  const program = parse(parser, path, source);
  program.body = withoutDeclarations(program.body) as Program['body'];
  const ranges = rangesOf(parser, program, countIn);
  const { mappings } = new MagicString(source).generateMap({ hires: 'boundary' });
  const converted = await convert<Node, Program>({
    code: source,
    ast: program,
    sourceMap: { version: 3, names: [], sources: ['source'], sourcesContent: [source], mappings },
    coverage: { url: pathToFileURL(path).href, functions: [{ functionName: '', isBlockCoverage: true, ranges }] },
    ignoreNode: isNotCode,
  });
  const [data] = Object.values(converted);
  return data ? tidy(data as FileCoverageData, source) : null;
}
