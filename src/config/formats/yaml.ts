import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  parseDocument,
  visit,
  type Scalar,
  type YAMLError,
  type YAMLMap,
} from 'yaml';
import { descend, type KeyPath, type Parsed, syntaxError } from './parsed.ts';

/** Bounds both how many aliases there are, and the uses of one anchor times the uses inside it. */
const MAX_ALIASES = 1000;

const ADVICE: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_DQ_ESCAPE: 'Put text that has a backslash in single quotes.',
  BAD_ALIAS: 'Put a pattern that starts with * in quotes.',
  TAG_RESOLVE_FAILED: 'Put text that starts with ! in quotes.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put text that has ": " in quotes.',
};

function child(
  document: Document,
  outer: unknown,
  key: string | number,
): { node: unknown; offset: number } | undefined {
  const parent = isAlias(outer) ? outer.resolve(document) : outer;
  const pair = isMap(parent)
    ? parent.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
    : undefined;
  const start = isSeq(parent) ? parent.items[key as number] : pair?.key;
  return isNode(start) && start.range ? { node: pair ? pair.value : start, offset: start.range[0] } : undefined;
}

/** The library's own check compares every key with every other. */
function repeatedKey({ items }: YAMLMap): Scalar | undefined {
  const seen = new Set<unknown>();
  return items
    .map(({ key }) => key)
    .filter(isScalar)
    .find(({ value }) => seen.size === seen.add(value).size);
}

export function parseYaml(path: string, source: string): Parsed {
  const text = source.replace(/\r(?!\n)/g, '\n');
  const document = parseDocument(text, { merge: true, uniqueKeys: false, prettyErrors: false, logLevel: 'error' });
  const refuse = (offset: number, problem: string): never => {
    throw syntaxError(path, text, offset, `this is not valid YAML: ${problem}`.trim());
  };
  const error = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (error?.code === 'MULTIPLE_DOCS') refuse(error.pos[0], 'a config is one document. Remove this "---".');
  if (error?.code === 'RESOURCE_EXHAUSTION') throw new RangeError(error.message);
  if (error) refuse(error.pos[0], `${error.message}. ${ADVICE[error.code] ?? ''}`);

  const anchors = new Map<string, unknown>();
  const aliases: number[] = [];
  const tooMany = (): Error =>
    syntaxError(path, text, aliases[0] ?? 0, `YAML aliases expand more than ${MAX_ALIASES} times here. Use fewer.`);
  visit(document, {
    Node(_, node, ancestors) {
      const repeat = isMap(node) && repeatedKey(node);
      if (repeat) refuse(repeat.range?.[0] ?? 0, `the key "${repeat.value}" is here twice. Remove or rename one.`);
      if (!isAlias(node)) return void (node.anchor && anchors.set(node.anchor, node));
      const offset = node.range?.[0] ?? 0;
      const target = anchors.get(node.source);
      if (!target) refuse(offset, `*${node.source} names no anchor. ${ADVICE.BAD_ALIAS}`);
      if (ancestors.some((ancestor) => ancestor === target)) refuse(offset, `*${node.source} contains itself.`);
      if (aliases.push(offset) > MAX_ALIASES) throw tooMany();
    },
  });
  const offsetOf = (keys: KeyPath): number =>
    descend<unknown>(document.contents, document.contents?.range[0] ?? 0, keys, (node, key) =>
      child(document, node, key),
    );
  try {
    return { value: document.toJS({ maxAliasCount: MAX_ALIASES }), text, offsetOf };
  } catch (cause) {
    if (!(cause instanceof ReferenceError)) refuse(aliases[0] ?? 0, (cause as Error).message);
    throw tooMany();
  }
}
