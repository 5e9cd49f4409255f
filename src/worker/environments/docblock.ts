import { parseJson } from '../../host/originals.ts';
import { SourceError } from '../../protocol/errors.ts';

export interface Docblock {
  environment?: string;
  options?: Record<string, unknown>;
}

const LEADING_COMMENTS = /^(?:#!.*)?(?:\s*(?:\/\/.*|\/\*[^]*?\*\/))*/;
const PRAGMA = /@(?:evergreen|vitest|jest)-environment(-options)?[ \t]+/g;

/** The JSON object that starts the text, which may go on over several lines of a comment. */
function leadingObject(text: string): Record<string, unknown> | undefined {
  if (!text.startsWith('{')) return undefined;
  const json = text.replace(/\n[ \t]*(?:\*(?!\/)|\/\/)/g, '\n');
  for (let end = json.indexOf('}'); end >= 0; end = json.indexOf('}', end + 1)) {
    try {
      return parseJson(json.slice(0, end + 1)) as Record<string, unknown>;
    } catch {
      // That brace closed an inner object, or was inside a string.
    }
  }
  return undefined;
}

/** Reads the comments at the top of a file, or with `anywhere` every line that is a comment. The first pragma wins. */
export function readDocblock(source: string, path: string, { anywhere }: { anywhere: boolean }): Docblock {
  const found: Docblock = {};
  if (!source.includes('-environment')) return found;
  const headerEnd = (LEADING_COMMENTS.exec(source) as RegExpExecArray)[0].length;
  for (const match of source.matchAll(PRAGMA)) {
    const lineStart = source.lastIndexOf('\n', match.index) + 1;
    const isComment = /^\s*(?:\/\/|\/?\*)/.test(source.slice(lineStart, match.index));
    if (match.index >= headerEnd && !(anywhere && isComment)) continue;
    const rest = source.slice(match.index + match[0].length);
    if (!match[1]) {
      found.environment ??= /^[^\s*]+/.exec(rest)?.[0];
      continue;
    }
    found.options ??= leadingObject(rest);
    if (found.options) continue;
    const place = { path, line: source.slice(0, lineStart).split('\n').length, column: match.index - lineStart + 1 };
    throw new SourceError('DocblockError', `${match[0].trim()} must be followed by a JSON object.`, place);
  }
  return found;
}
