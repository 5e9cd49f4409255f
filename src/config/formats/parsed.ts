import { SourceError } from '../../protocol/errors.ts';

export type KeyPath = readonly (string | number)[];

export interface Parsed {
  value: unknown;
  text: string;
  /** Where in the text a key stands, or else the nearest key above it. */
  offsetOf(keys: KeyPath): number;
}

/** Follows `keys` down a syntax tree for as far as `child` finds them. */
export function descend<Node>(
  root: Node,
  start: number,
  keys: KeyPath,
  child: (node: Node, key: string | number) => { node: Node; offset: number } | undefined,
): number {
  let reached = { node: root, offset: start };
  for (const key of keys) {
    const next = child(reached.node, key);
    if (!next) break;
    reached = next;
  }
  return reached.offset;
}

export function syntaxError(path: string, text: string, offset: number, message: string): SourceError {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return new SourceError('SyntaxError', message, {
    path,
    line: lines.length,
    column: (lines.at(-1) as string).length + 1,
  });
}
