import type { Node, ParseError } from 'jsonc-parser';
import { descend, type KeyPath, type Parsed, syntaxError } from './parsed.ts';

const OPTIONS = { allowTrailingComma: true, allowEmptyContent: true };

function jsonc(): typeof import('jsonc-parser') {
  return require('jsonc-parser') as typeof import('jsonc-parser');
}

function child(parent: Node | undefined, key: string | number): { node: Node | undefined; offset: number } | undefined {
  const node = parent && jsonc().findNodeAtLocation(parent, [key]);
  return node && { node, offset: (node.parent?.type === 'property' ? node.parent : node).offset };
}

function parseLeniently(path: string, text: string): unknown {
  const errors: ParseError[] = [];
  const value: unknown = jsonc().parse(text, errors, OPTIONS);
  const [first] = errors;
  if (!first) return value;
  const problem = jsonc()
    .printParseErrorCode(first.error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  const found = text.slice(first.offset, first.offset + Math.min(first.length, 40));
  const advice = problem === 'invalid symbol' ? ' Put keys and text in straight double quotes.' : '';
  throw syntaxError(path, text, first.offset, `this is not valid JSON: ${problem} at ${found || 'the end'}.${advice}`);
}

function refuseRepeats(path: string, text: string, node: Node | undefined): void {
  const seen = new Set<unknown>();
  for (const inner of node?.children ?? []) {
    const key: unknown = inner.type === 'property' ? inner.children?.[0]?.value : inner;
    if (seen.has(key)) throw syntaxError(path, text, inner.offset, `the key "${key}" is there twice. Keep one.`);
    seen.add(key);
    refuseRepeats(path, text, inner);
  }
}

/** Spares most configs the loading of a parser. */
function mayRepeat(text: string, value: unknown): boolean {
  const colons = (json: string): number => json.split(':').length;
  return text.includes('\\u') || colons(text) !== colons(JSON.stringify(value) ?? '');
}

/** Comments and trailing commas are allowed, as in a tsconfig. */
export function parseJson(path: string, text: string, repeats: 'refuse' | 'last-wins'): Parsed {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    value = parseLeniently(path, text);
  }
  if (repeats === 'refuse' && mayRepeat(text, value)) refuseRepeats(path, text, jsonc().parseTree(text, [], OPTIONS));
  let tree: Node | undefined;
  const offsetOf = (keys: KeyPath): number => descend((tree ??= jsonc().parseTree(text, [], OPTIONS)), 0, keys, child);
  return { value, text, offsetOf };
}
