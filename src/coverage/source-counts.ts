import { eachMapping, TraceMap } from '@jridgewell/trace-mapping';
import type { ScriptHits } from '../protocol/coverage.ts';
import { countsOf, type Tally } from './tally.ts';

export type Compiled = NonNullable<ScriptHits['compiled']>;

/** How often the first token between two offsets of the source ran. What the compiler dropped never did. */
export type CountIn = (start: number, end: number) => number;

function lineStarts(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\r\n|[\n\r\u2028\u2029]/g), (match) => match.index + match[0].length)];
}

/** Carries the counts of compiled code back to the text that the user wrote. */
export function sourceCounts({ code, map }: Compiled, tally: Tally): CountIn {
  const [source] = map.sourcesContent;
  const counts = countsOf(tally, code.length);
  const codeLines = lineStarts(code);
  const sourceLines = lineStarts(source);
  const atSource = new Float64Array(source.length).fill(-1);
  const trace = new TraceMap({ version: 3, names: [], sources: [''], mappings: map.mappings });
  eachMapping(trace, ({ generatedLine, generatedColumn, originalLine, originalColumn }) => {
    if (originalLine === null) return;
    const offset = (sourceLines[originalLine - 1] ?? Infinity) + originalColumn;
    // Added code maps to the token before it, so of several places the first is the token's own.
    if (atSource[offset] !== -1) return;
    let token = (codeLines[generatedLine - 1] ?? Infinity) + generatedColumn;
    // A statement is mapped from the gap before it, where V8's range for it has not begun.
    while (code[token] === ' ' || code[token] === ';') token++;
    atSource[offset] = counts[token] ?? 0;
  });
  return (start, end) => {
    for (let at = start; at < end; at++) if (atSource[at] !== -1) return atSource[at] ?? 0;
    return 0;
  };
}
