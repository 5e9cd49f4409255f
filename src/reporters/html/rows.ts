import { makeId } from '../../protocol/ids.ts';
import { STATUSES } from '../../protocol/results.ts';
import type { Case, CaseFile } from '../cases.ts';
import { withoutControls } from '../markup.ts';
import { capturedSections, detailsOf, listing } from './details.ts';
import { markup } from './html-tag.ts';
import type { PageFile, Row, RowExtras } from './page-data.ts';

const NOTE_LENGTH = 300;

const rounded = (ms: number): number => Math.round(ms * 100) / 100;

function extrasOf(test: Case, impliedId: string, cards: number[] | undefined): RowExtras {
  const [failure] = [...test.errors, ...test.causes];
  const note = test.reason ?? failure?.message.slice(0, NOTE_LENGTH).split('\n')[0];
  const details = cards ? '' : markup`${test.errors.map(listing)}${detailsOf(test)}`.source;
  return {
    ...(test.id !== impliedId && { id: test.id }),
    ...(note && { note: withoutControls(note) }),
    ...(details && { details }),
    ...(cards && { cards }),
    ...(test.tags?.length && { tags: test.tags.map(withoutControls) }),
    ...(test.flaky && { flaky: true }),
  };
}

/** A file's tests as the page's script reads them. */
export function pageFile({ file, suite, summary, tests, captured }: CaseFile, cards: Map<Case, number[]>): PageFile {
  const name = withoutControls(file);
  const positions = new Map<string, number>();
  const describes: string[][] = [];
  const rows = tests.map((test): Row => {
    const path = test.titlePath.slice(0, -1).map(withoutControls);
    const key = JSON.stringify(path);
    if (!positions.has(key)) positions.set(key, describes.push(path) - 1);
    const title = withoutControls(test.title);
    const row: Row = [positions.get(key) as number, title, STATUSES.indexOf(test.status), rounded(test.durationMs)];
    const extras = extrasOf(test, makeId(name, [...path, title]), cards.get(test));
    if (Object.keys(extras).length > 0) row[4] = extras;
    return row;
  });
  const details = markup`${capturedSections(captured)}`.source || undefined;
  return { file: name, suite, durationMs: rounded(summary.durationMs), describes, rows, details };
}
