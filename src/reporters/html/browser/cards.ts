import { CARDS_AT_ONCE } from '../page-data.ts';
import { byId, parseMarkup } from './dom.ts';
import type { Test } from './model.ts';
import { pagedList } from './paged-list.ts';

/** Each is a card, or a `<noscript>` that holds one as text. */
const holders = [...byId('cards').children] as HTMLElement[];

export function cardAt(position: number): HTMLElement {
  const holder = holders[position] as HTMLElement;
  if (holder.tagName !== 'NOSCRIPT') return holder;
  return (holders[position] = parseMarkup(holder.textContent ?? '').firstElementChild as HTMLElement);
}

/** Shows the failures of these tests, starting from the page that has the card at `wanted`. */
export function showCards(tests: Test[], wanted = -1): void {
  const positions = [...new Set(tests.flatMap((test) => test.cards ?? []))].sort((a, b) => a - b);
  const cards = pagedList(positions, CARDS_AT_ONCE, cardAt, Math.max(0, positions.indexOf(wanted)));
  byId('cards').replaceChildren(...cards);
  byId('failures').hidden = positions.length === 0;
}
