// esbuild numbers a name that shadows another (`done` becomes `done2`), and its `keepNames` would put helper calls into
// functions. Here the names are put back as they were written, wherever that cannot change what a name refers to.
import type { Class, Node } from 'oxc-parser';
import type { Lowered } from '../lower.ts';
import type { LinkInput } from './link.ts';
import { quote } from './quote.ts';
import { isFunction, type Identifier, type Walk } from './scopes.ts';

export interface NameRestorer {
  visit(node: Node, walk: Walk): void;
  finish(): void;
}

/** A written name, and the numbered names that esbuild made of it. */
interface Family {
  original: string;
  /** From the outermost scope inwards. */
  names: string[];
  uses: { node: Identifier; shorthand: boolean }[];
  /** esbuild put code that means an outer name into the scope of an inner one, so the two must stay apart. */
  mixed: boolean;
}

const wordsOf = (text: string): Set<string> => new Set(text.match(/[\p{ID_Continue}$]+/gu));
const endsInDigit = (name: string): boolean => /\d/.test(name.at(-1) as string);

/** Needs nothing from the scope that it stands in. */
const naming = (value: string, name: string): string =>
  `({}).constructor.defineProperty(${value},"name",{value:${quote(name)}})`;

function findFamilies(text: string, written: Set<string>, topLevel: Set<string>): Map<string, Family> {
  const families = new Map<string, Family>();
  const made = [...wordsOf(text)].filter((name) => endsInDigit(name) && !written.has(name) && !topLevel.has(name));
  for (const name of made.sort((a, b) => a.length - b.length || (a < b ? -1 : 1))) {
    const stem = name.replace(/\d+$/, '');
    const [original, other] = Array.from(name.slice(stem.length), (_, digits) =>
      name.slice(0, stem.length + digits),
    ).filter((each) => written.has(each));
    // esbuild's own temporaries start with `_`, and are numbered too.
    if (!original || other || original.startsWith('_')) continue;
    const family = families.get(original) ?? { original, names: [original], uses: [], mixed: false };
    family.names.push(name);
    families.set(original, family).set(name, family);
  }
  return families;
}

/** The function or class that takes its `name` from an identifier. */
function namedBy(node: Identifier, parent: Node): Node | undefined {
  if (!('id' in parent) || parent.id !== node) return undefined;
  if (parent.type !== 'VariableDeclarator') return parent;
  const { init } = parent;
  return init && (isFunction(init) || init.type === 'ClassExpression') && !('id' in init && init.id) ? init : undefined;
}

export function createNameRestorer(
  { recipe, text, edit }: LinkInput,
  lowered: Lowered,
  topLevel: Set<string>,
): NameRestorer {
  const written = wordsOf(recipe.source);
  const families = findFamilies(text, written, topLevel);
  const named: { id: Identifier; value: Node; block: Node | undefined }[] = [];

  function nameClass({ body }: Class, name: string): void {
    const hasOwn = body.body.some(
      (part) => 'key' in part && part.static && 'name' in part.key && part.key.name === 'name',
    );
    if (!hasOwn) edit.appendLeft(body.start + 1, `static{${naming('this', name)}}`);
  }

  function visit(node: Node, { path, isOuter }: Walk): void {
    if (node.type !== 'Identifier') return;
    const parent = path.at(-1) as Node;
    const family = families.get(node.name);
    const value = namedBy(node, parent);
    if (family) {
      // A declared function's name is met inside the scope of its parameters, but lies outside it.
      const inner =
        value?.type === 'FunctionDeclaration' ? [] : family.names.slice(family.names.indexOf(node.name) + 1);
      family.mixed ||= !inner.every(isOuter);
      if (node.name !== family.original)
        family.uses.push({ node, shorthand: parent.type === 'Property' && parent.shorthand });
    }
    if (!value) return;
    if (value.type === 'ClassExpression' && node.name.startsWith('_') && !written.has(node.name)) {
      // A class that refers to itself becomes `_Name`.
      const original = [node.name.slice(1), node.name.slice(1).replace(/\d+$/, '')].find((name) => written.has(name));
      if (original) return nameClass(value, original);
    }
    if (endsInDigit(node.name) && !topLevel.has(node.name)) named.push({ id: node, value, block: path.at(-2) });
  }

  /** Whether a name, with its own numbered forms, is declared more often than it was. */
  function isSuspect(name: string): boolean {
    const declarations = new RegExp(
      `\\b(?:function\\*?|class|const|let|var)\\s+${name.replaceAll('$', '\\$')}\\d*(?![\\w$])`,
      'g',
    );
    return (text.match(declarations)?.length ?? 0) > (recipe.source.match(declarations)?.length ?? 0);
  }

  function finish(): void {
    for (const { original, uses, mixed } of new Set(families.values())) {
      for (const { node, shorthand } of mixed ? [] : uses)
        edit.update(node.start, node.end, shorthand ? `${node.name}:${original}` : original);
    }
    // Where a variable has to keep its number, what it holds is given the right name instead.
    for (const { id, value, block } of named) {
      const family = families.get(id.name);
      const isRestored = family && !family.mixed && family.original !== id.name;
      const name = isRestored || !isSuspect(id.name) ? undefined : lowered.nameAt(id.start);
      if (name === undefined || name === id.name) continue;
      if (value.type === 'ClassDeclaration' || value.type === 'ClassExpression') nameClass(value, name);
      else if (value.type !== 'FunctionDeclaration') {
        const [before, after] = naming('\0', name).split('\0') as [string, string];
        edit.prependRight(value.start, before).prependLeft(value.end, after);
      } else if (block?.type === 'BlockStatement') edit.appendLeft(block.start + 1, `${naming(id.name, name)};`);
    }
  }

  return { visit, finish };
}
