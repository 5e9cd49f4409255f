import { UsageError } from '../protocol/errors.ts';
import type { Expression } from '../protocol/selection.ts';

export const MAX_NESTING = 100;

interface Token {
  kind: 'word' | 'and' | 'or' | 'not' | '(' | ')' | 'end';
  text: string;
  column: number;
}

const TOKEN = /[()]|"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|[^\s()]+/gs;

function mistake(column: number, problem: string): UsageError {
  return new UsageError(`at column ${column}, ${problem}`);
}

function tokenize(source: string): Token[] {
  return [...source.matchAll(TOKEN)].map(({ 0: text, 1: double, 2: single, index }): Token => {
    const column = index + 1;
    const phrase = double ?? single;
    if (phrase !== undefined) return { kind: 'word', text: phrase.replace(/\\(["'\\])/g, '$1'), column };
    if (/^["']/.test(text)) throw mistake(column, 'a quote is never closed');
    return { kind: /^(and|or|not|[()])$/.test(text) ? (text as Token['kind']) : 'word', text, column };
  });
}

/** Parses the argument of `-k` or `-m`: `not` binds tightest, then `and`, then `or`. A blank one selects everything. */
export function parseExpression(source: string): Expression | undefined {
  const tokens = tokenize(source);
  if (tokens.length === 0) return undefined;
  let position = 0;
  const peek = (): Token => tokens[position] ?? { kind: 'end', text: '', column: source.length + 1 };

  function accept(kind: Token['kind']): boolean {
    if (peek().kind !== kind) return false;
    position++;
    return true;
  }

  function unexpected(wanted: string): UsageError {
    const { kind, text, column } = peek();
    const hint = kind === 'word' ? `. Put a phrase in quotes of its own: '"two words"'` : '';
    return mistake(column, `expected ${wanted} but found ${kind === 'end' ? 'the end' : `"${text}"`}${hint}`);
  }

  function chain(op: 'and' | 'or', operand: () => Expression): Expression {
    const operands = [operand()];
    while (accept(op)) operands.push(operand());
    return operands.length === 1 ? (operands[0] as Expression) : { op, operands };
  }

  function either(depth: number): Expression {
    return chain('or', () => chain('and', () => single(depth)));
  }

  function single(depth: number): Expression {
    const { text, column } = peek();
    if (depth > MAX_NESTING) throw mistake(column, `the expression is nested more than ${MAX_NESTING} deep`);
    if (accept('word')) return { op: 'word', word: text };
    if (accept('not')) return { op: 'not', operand: single(depth + 1) };
    if (!accept('(')) throw unexpected('a word, "not" or "("');
    const inner = either(depth + 1);
    if (!accept(')')) throw unexpected('"and", "or" or ")"');
    return inner;
  }

  const expression = either(0);
  if (peek().kind !== 'end') throw unexpected('"and" or "or"');
  return expression;
}
