// esbuild numbers a name that shadows another (`done` becomes `done2`), and its `keepNames` would put helper calls into
// functions. The names were sound as they were written, so they are simply put back.
import type { Node } from 'oxc-parser';
import type { LinkInput } from './link.ts';
import { quote } from './quote.ts';
import type { Identifier, Walk } from './scopes.ts';

/** Names that esbuild's own additions refer to, which a restored name could capture. */
const GENERATED = /^(?:_.*|jsxs?|jsxDEV|Fragment|createElement|React)$/;

export function createNameRestorer(
  { recipe, text, edit }: LinkInput,
  topLevel: Set<string>,
): (node: Node, walk: Walk) => void {
  let words: Set<string> | undefined;
  const isWritten = (name: string): boolean =>
    (words ??= new Set(recipe.source.match(/[\p{ID_Continue}$]+/gu))).has(name);
  const originals = new Map<string, string | undefined>();

  function findOriginal(name: string): string | undefined {
    if (topLevel.has(name) || isWritten(name)) return undefined;
    const stem = name.replace(/\d+$/, '');
    const candidates = Array.from(name.slice(stem.length), (_, digits) => name.slice(0, stem.length + digits)).filter(
      isWritten,
    );
    const [original] = candidates;
    if (original === undefined || candidates.length > 1 || GENERATED.test(original)) return undefined;
    const escaped = original.replaceAll('$', '\\$');
    // The inside of an enum or a namespace, and a function in a block of sloppy code, have two variables for one name.
    const isSplit =
      new RegExp(`\\b(?:enum|namespace|module)\\s+(?:[\\w$]+\\.)*${escaped}(?![\\w$])`).test(recipe.source) ||
      new RegExp(`\\bvar ${escaped}\\d* = ${escaped}\\d*;`).test(text);
    return isSplit ? undefined : original;
  }

  function restore(node: Identifier, parent: Node | undefined): void {
    if (!originals.has(node.name)) originals.set(node.name, findOriginal(node.name));
    const original = originals.get(node.name);
    if (original === undefined) return;
    const isShorthand = parent?.type === 'Property' && parent.shorthand;
    edit.update(node.start, node.end, isShorthand ? `${node.name}:${original}` : original);
  }

  return (node, { path }) => {
    if (node.type === 'Identifier') {
      const last = node.name.charCodeAt(node.name.length - 1);
      if (last >= 48 && last <= 57) restore(node, path.at(-1));
    } else if (node.type === 'ClassExpression' && node.id?.name.startsWith('_') && !isWritten(node.id.name)) {
      // A class that refers to itself becomes `_Name`.
      const original = [node.id.name.slice(1), node.id.name.slice(1).replace(/\d+$/, '')].find(isWritten);
      const ownName = node.body.body.some(
        (part) => 'key' in part && part.static && 'name' in part.key && part.key.name === 'name',
      );
      if (original && !ownName)
        edit.appendLeft(
          node.body.start + 1,
          `static{({}).constructor.defineProperty(this,"name",{value:${quote(original)}})}`,
        );
    }
  };
}
