import { sourceOf } from '../compile/source-maps.ts';
import { readText } from '../host/text.ts';
import type { ListingLine } from '../protocol/failure.ts';
import { count, shorten } from './characters.ts';
import { extentAt, type SourceFile } from './extent.ts';
import { orElse } from './reading.ts';
import type { Call } from './stack.ts';

const MAX_LINE = 240;
const MAX_FILES = 8;
/** Lines kept from the top of a long function, and around the failing line of a long statement. */
const HEAD = 3;
const AROUND = 4;

/** The failures of one file tend to pass through the same few sources. */
const recent = new Map<string, SourceFile>();

function fileAt(path: string): SourceFile | undefined {
  const text = orElse(() => sourceOf(path) ?? readText(path), undefined);
  if (text === undefined) return undefined;
  if (recent.get(path)?.text === text) return recent.get(path);
  const breaks = /\r\n|[\n\r\u2028\u2029]/g;
  const starts = [0, ...[...text.matchAll(breaks)].map((found) => found.index + found[0].length)];
  const file = { path, text, lines: text.split(breaks), starts };
  if (recent.size >= MAX_FILES) recent.clear();
  recent.set(path, file);
  return file;
}

/** At most about `limit` lines. A limit of 1 gives the line alone, and parses nothing. */
export function listingOf({ path, line, column }: Call, limit: number): ListingLine[] {
  const file = fileAt(path);
  const at = line - 1;
  if (file?.lines[at] === undefined) return [];
  const alone = { functionStart: at, first: at, last: at };
  const { functionStart, first, last } = limit > 1 ? extentAt(file, at, column - 1) : alone;
  const isLong = last - first >= limit / 2;
  const end = isLong ? Math.min(last, at + AROUND) : last;
  const tail = end - functionStart < limit ? functionStart : end - (limit - HEAD - 2);
  const lineAt = (index: number): ListingLine => ({
    number: index + 1,
    text: shorten((file.lines[index] ?? '').trimEnd(), MAX_LINE),
    failing: index >= first,
  });
  const gap = (from: number, to: number): ListingLine => {
    const indent = /^\s*/.exec(file.lines.slice(from, to).find((text) => text.trim()) ?? '')?.[0];
    return { number: null, text: `${indent}... ${count(to - from, 'line')}`, failing: false };
  };
  const listing: ListingLine[] = [];
  for (let index = functionStart; index <= end; index++) {
    if (index === functionStart + HEAD && tail > index) {
      listing.push(gap(index, tail));
      index = tail;
    }
    listing.push(lineAt(index));
  }
  return end < last ? [...listing, gap(end + 1, last + 1)] : listing;
}
