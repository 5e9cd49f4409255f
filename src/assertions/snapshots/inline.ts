// Finds an inline snapshot's place in the source, and writes it there.
import type { CallExpression } from 'oxc-parser';
import { propertyName, walk } from '../../compile/rewrites/syntax.ts';
import { withRealHost } from '../../compile/real-host.ts';
import { sourceOf } from '../../compile/source-maps.ts';
import { parseStack } from '../../failures/stack.ts';
import { MisuseError } from '../../protocol/errors.ts';
import { escapeTemplate } from './serialize.ts';
import { readUserFile, withLineEnds, writeUserFile } from './user-file.ts';

/** A call by its position among the file's inline snapshots, which writing another of them does not change. */
export interface InlinePlace {
  path: string;
  index: number;
  /** How many such calls the file has. */
  count: number;
  /** The arguments that come before the snapshot. */
  leading: number;
}

export type ParsedSources = Map<string, { text: string; calls: CallExpression[] }>;

function inlineCalls(path: string, text: string): CallExpression[] {
  const program = withRealHost(() => {
    const { parseSync } = require('oxc-parser') as typeof import('oxc-parser');
    return parseSync(path, text, /\.[cm]?js$/.test(path) ? { lang: 'jsx' } : {}).program;
  });
  const calls: CallExpression[] = [];
  walk(program, (node) => {
    if (node.type === 'CallExpression' && propertyName(node.callee)?.endsWith('InlineSnapshot')) calls.push(node);
  });
  return calls.sort((a, b) => a.callee.end - b.callee.end);
}

function offsetOf(text: string, line: number, column: number): number {
  const breaks = /\r\n|[\n\r\u2028\u2029]/g;
  for (let at = 1; at < line && breaks.test(text); at++);
  return breaks.lastIndex + column - 1;
}

/** The innermost call on `site`'s stack that takes an inline snapshot. */
export function locateInline(site: Error, leading: number, parsed: ParsedSources): InlinePlace | undefined {
  for (const { path, line, column, origin } of parseStack(String(site.stack))) {
    if (origin !== 'user') continue;
    if (!parsed.has(path)) {
      const text = sourceOf(path) ?? '';
      parsed.set(path, { text, calls: inlineCalls(path, text) });
    }
    const { text, calls } = parsed.get(path) as { text: string; calls: CallExpression[] };
    const offset = offsetOf(text, line, column);
    const index = calls.findIndex((call) => call.start <= offset && offset <= call.callee.end);
    if (index !== -1) return { path, index, count: calls.length, leading };
  }
  return undefined;
}

/** Takes away the indentation that `literal` added. */
export function unindent(snapshot: string): string {
  const lines = snapshot.split('\n');
  if (lines.length < 3 || lines[0]?.trim() || lines.at(-1)?.trim()) return snapshot;
  const indent = /^[^\S\n]*(?=\S)/m.exec(snapshot)?.[0] ?? '';
  const inner = lines.slice(1, -1);
  if (!inner.every((line) => line === '' || line.startsWith(indent))) return snapshot;
  return inner.map((line) => line.slice(indent.length)).join('\n');
}

function literal(snapshot: string, indent: string): string {
  const text = escapeTemplate(snapshot);
  if (!text.includes('\n')) return `\`${text}\``;
  const inner = indent + (indent.includes('\t') ? '\t' : '  ');
  const lines = text.split('\n').map((line) => line && inner + line);
  return `\`\n${lines.join('\n')}\n${indent}\``;
}

/** Writes snapshots into one source file. All else in it stays as it is. */
export function writeInline(path: string, snapshots: { place: InlinePlace; text: string }[]): void {
  const saved = readUserFile(path);
  const calls = saved ? inlineCalls(path, saved.text) : [];
  if (!saved || snapshots.some(({ place }) => place.count !== calls.length)) {
    throw new MisuseError(`${path} changed while its tests ran, so its inline snapshots were not written. Run again.`);
  }
  const source = saved.text;
  const edits = snapshots.map(({ place, text }) => {
    const call = calls[place.index] as CallExpression;
    const [previous, old] = [call.arguments[place.leading - 1], call.arguments[place.leading]];
    const start = old?.start ?? previous?.end ?? call.end - 1;
    const anchor = old ? old.start : call.callee.end;
    const indent = /^[ \t]*/.exec(source.slice(source.lastIndexOf('\n', anchor) + 1, anchor))?.[0] ?? '';
    const written = withLineEnds(literal(text, indent), saved);
    return { start, end: old?.end ?? start, text: !old && previous ? `, ${written}` : written };
  });
  let result = '';
  let from = 0;
  for (const { start, end, text } of edits.sort((a, b) => a.start - b.start)) {
    result += source.slice(from, start) + text;
    from = end;
  }
  writeUserFile(path, result + source.slice(from), saved);
}
