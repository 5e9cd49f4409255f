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

/** Comments and trailing commas are allowed, as in a tsconfig. */
export function parseJson(path: string, text: string): Parsed {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    value = parseLeniently(path, text);
  }
  let tree: Node | undefined;
  const offsetOf = (keys: KeyPath): number => descend((tree ??= jsonc().parseTree(text, [], OPTIONS)), 0, keys, child);
  return { value, text, offsetOf };
}
