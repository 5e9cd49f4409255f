import { expect, it } from 'evergreen-test';
import fc from 'fast-check';
import { MAX_NESTING, parseExpression } from '../../src/config/expression.ts';
import { UsageError } from '../../src/protocol/errors.ts';

const word = (text) => ({ op: 'word', word: text });

it('binds not tighter than and, and and tighter than or', () => {
  expect(parseExpression('a or not b and c')).toEqual({
    op: 'or',
    operands: [word('a'), { op: 'and', operands: [{ op: 'not', operand: word('b') }, word('c')] }],
  });
});

it.each([
  ['android', 'android'],
  ['"and"', 'and'],
  ["'two (words)'", 'two (words)'],
  ["doesn't", "doesn't"],
  ['a.test.ts::sums[1]', 'a.test.ts::sums[1]'],
  ['café', 'café'],
])('reads %s as one word', (source, text) => {
  expect(parseExpression(source)).toEqual(word(text));
});

it('selects everything when it is blank', () => {
  expect(parseExpression('  ')).toBeUndefined();
});

it.each([
  ['a and', 'at column 6, expected a word, "not" or "(" but found the end'],
  ['(a', 'at column 3, expected "and", "or" or ")" but found the end'],
  ['a)', 'at column 2, expected "and" or "or" but found ")"'],
  ['two words', 'Put a phrase in quotes'],
  ['a or "b', 'at column 6, a quote is never closed'],
])('says where %s goes wrong', (source, message) => {
  expect(() => parseExpression(source)).toThrow(message);
});

it('refuses nesting past the limit, and takes any length', () => {
  const nested = (depth) => `${'('.repeat(depth)}a${')'.repeat(depth)}`;
  expect(parseExpression(nested(MAX_NESTING))).toEqual(word('a'));
  expect(() => parseExpression(nested(50_000))).toThrow('nested more than 100 deep');
  expect(() => parseExpression(`${'not '.repeat(50_000)}a`)).toThrow('nested more than 100 deep');
  expect(parseExpression(Array(20_000).fill('a').join(' or ')).operands).toHaveLength(20_000);
});

it('reads back any expression that is written with the fewest brackets', () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(fc.string({ unit: 'grapheme' }), fc.constantFrom('a', 'and', 'nota', '\\', '"')).map(word),
      fc.record({ op: fc.constant('not'), operand: tie('tree') }),
      fc.record({ op: fc.constantFrom('and', 'or'), operands: fc.array(tie('tree'), { minLength: 2, maxLength: 3 }) }),
    ),
  }));
  const binding = { or: 1, and: 2, not: 3, word: 4 };
  const inside = (node, least) => (binding[node.op] < least ? `(${write(node)})` : write(node));
  function write(node) {
    if (node.op === 'word')
      return /^(a|nota)$/.test(node.word) ? node.word : `"${node.word.replace(/["\\]/g, '\\$&')}"`;
    if (node.op === 'not') return `not ${inside(node.operand, binding.not)}`;
    return node.operands.map((operand) => inside(operand, binding[node.op] + 1)).join(` ${node.op} `);
  }
  fc.assert(
    fc.property(tree, (expression) => void expect(parseExpression(write(expression))).toEqual(expression)),
    { seed: 11, numRuns: 200 },
  );
});

it('gives an expression or a usage error for any text', () => {
  const pieces = fc.array(fc.constantFrom('a', ' ', 'and', 'or', 'not', '(', ')', '"', "'", '\\', '\n'), {
    minLength: 1,
  });
  fc.assert(
    fc.property(pieces, (parts) => {
      try {
        return (parseExpression(parts.join('')) === undefined) === (parts.join('').trim() === '');
      } catch (error) {
        return error instanceof UsageError;
      }
    }),
    { seed: 12, numRuns: 500 },
  );
});
