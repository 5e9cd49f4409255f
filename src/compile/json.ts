import { parseJson } from '../host/originals.ts';
import { SourceError } from '../protocol/errors.ts';
import { placeAt } from './place.ts';

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"`;

/** V8 leaves the position out of some messages. There, the first token that is not JSON is the place. */
function offsetOf(error: Error, text: string): number {
  const position = /at position (\d+)/.exec(error.message);
  if (position) return Number(position[1]);
  const tokens = new RegExp(String.raw`\s+|${STRING}|[-\d][-+.\deE]*|true|false|null|[[\]{}:]|,(?!\s*[,\]])`, 'y');
  let offset = 0;
  while (tokens.test(text)) offset = tokens.lastIndex;
  return offset;
}

export function parseJsonFile(path: string, text: string): unknown {
  try {
    return parseJson(text);
  } catch (error) {
    const problem = (error as Error).message.replace(/(?: in JSON)? at position.*|, (?:\.\.\.)?".*/s, '');
    const place = placeAt(path, text, offsetOf(error as Error, text));
    throw new SourceError('SyntaxError', `${problem} in ${path}`, place);
  }
}

/** JSON with comments and trailing commas. They are blanked, so that positions hold. */
export function parseJsonWithComments(path: string, text: string): unknown {
  const blank = (match: string): string => (match[0] === '"' ? match : match.replace(/[^\r\n]/g, ' '));
  const plain = text
    .replace(new RegExp(String.raw`${STRING}|//.*|/\*[^]*?\*/`, 'g'), blank)
    .replace(new RegExp(String.raw`${STRING}|,(?=\s*[\]}])`, 'g'), blank);
  return plain.trim() === '' ? {} : parseJsonFile(path, plain);
}
