import type { UserFunction } from './nodes.ts';

const { toString } = Function.prototype;
const TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|[()[\]{},]|[^()[\]{},"'`/]+|[^]/y;

/** The comma-separated parts between the bracket at `open` and its partner, without comments. */
function partsAfter(text: string, open: number): string[] {
  const parts = [''];
  let depth = 0;
  TOKEN.lastIndex = open + 1;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const token = match[0];
    if (token.startsWith('//') || token.startsWith('/*')) continue;
    if (/^[([{]$/.test(token)) depth++;
    else if (/^[)\]}]$/.test(token) && depth-- === 0) break;
    if (token === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

/** The source text of one of a function's parameters, or '' when it has none there. */
export function parameterText(fn: UserFunction, position: number): string {
  const text = toString.call(fn);
  const bare = /^(?:async\s+)?([\p{ID_Continue}$]+)\s*=>/u.exec(text);
  if (bare) return position === 0 ? (bare[1] as string) : '';
  return partsAfter(text, text.indexOf('('))[position] ?? '';
}

/** An arrow function has no `arguments`, so with no parameter it cannot reach what it is given. */
export function takesNothing(fn: UserFunction): boolean {
  return fn.length === 0 && /^(?:async\s*)?\(\s*\)\s*=>/.test(toString.call(fn));
}

/** The compiler renames a `done` that shadows another to `done2`. */
export function isNamedDone(fn: UserFunction, position: number): boolean {
  return /^done\d*$/.test(parameterText(fn, position));
}

/** The keys that a parameter destructures; `...` stands for a rest element. */
export function destructuredKeys(fn: UserFunction, position: number): string[] {
  const text = parameterText(fn, position);
  if (!text.startsWith('{')) return [];
  return partsAfter(text, 0).map((part) => {
    const key = /^(?:\.\.\.|"([^"]*)"|'([^']*)'|[^\s:=]+)/.exec(part) as RegExpExecArray;
    return key[1] ?? key[2] ?? key[0];
  });
}
