import fs from 'node:fs';
import path from 'node:path';
import { parseSync } from 'oxc-parser';

/** Numbers from 0 up to 1. */
export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32;
  };
}

const OPPOSITES = {
  '===': '!==',
  '!==': '===',
  '<': '>=',
  '>': '<=',
  '+': '-',
  '-': '+',
  '*': '+',
  '&&': '||',
  '||': '&&',
};
const isFunction = (node) => /Function(Declaration|Expression)$/.test(node.type) && node.body;
const intoBody = (node, text) =>
  isFunction(node) && node.body.type === 'BlockStatement' && [node.body.start + 1, node.body.start + 1, text];

/** Each gives `[start, end, new text]` for a node that it applies to. */
const EDITS = {
  'throw in a function': (node) => intoBody(node, ' throw new Error("edited");'),
  'add a nested function': (node) => intoBody(node, ' void (() => 0);'),
  'negate a condition': ({ type, test }, text) =>
    (type === 'IfStatement' || type === 'ConditionalExpression') && [
      test.start,
      test.end,
      `!(${text.slice(test.start, test.end)})`,
    ],
  'swap an operator': ({ operator, left, right }, text) =>
    left &&
    OPPOSITES[operator] && [
      left.end,
      right.start,
      text.slice(left.end, right.start).replace(operator, OPPOSITES[operator]),
    ],
  'change a literal': ({ type, value, start, end }) =>
    type === 'Literal' &&
    ['number', 'string', 'boolean'].includes(typeof value) && [
      start,
      end,
      JSON.stringify(typeof value === 'boolean' ? !value : value + 1),
    ],
  'remove a statement': ({ type, start, end }) =>
    (type === 'ExpressionStatement' || type === 'ReturnStatement') && [start, end, ';'],
  'add a comment': ({ type, start }) => type === 'VariableDeclaration' && [start, start, '/* edited */\n'],
};

function* nodesOf(value) {
  if (typeof value !== 'object' || value === null) return;
  // Editing types and import paths would mostly give edits that do nothing, or that break everything.
  if (/^(Import|ExportAll|TSInterface|TSTypeAlias)Declaration$|^TSTypeAnnotation$/.test(value.type)) return;
  if (value.type) yield value;
  for (const child of Object.values(value)) yield* nodesOf(child);
}

/** One edit of a random kind to one of `files`, larger files being likelier. */
export function randomEdit(dir, files, random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const sizes = files.map((file) => fs.statSync(path.join(dir, file)).size);
  for (let attempt = 0; attempt < 1000 && files.length > 0; attempt++) {
    let offset = random() * sizes.reduce((sum, size) => sum + size);
    const file = files[sizes.findIndex((size) => (offset -= size) <= 0)];
    const original = fs.readFileSync(path.join(dir, file), 'utf8');
    const kind = pick(Object.keys(EDITS));
    const place = pick(
      [...nodesOf(parseSync(file, original).program)].map((node) => EDITS[kind](node, original)).filter(Boolean),
    );
    if (!place) continue;
    const [start, end, replacement] = place;
    const line = original.slice(0, start).split('\n').length;
    return { file, line, kind, original, text: original.slice(0, start) + replacement + original.slice(end) };
  }
  throw new Error(`found nothing to edit in ${dir}`);
}
