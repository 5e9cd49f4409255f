import { formatCount } from '../page-data.ts';
import { element } from './dom.ts';

/** Draws one page of a long list, the one that holds the item at `around`, with buttons that draw more. */
export function pagedList<Item>(
  items: Item[],
  pageSize: number,
  draw: (item: Item) => HTMLElement,
  around = 0,
): HTMLElement[] {
  const start = around - (around % pageSize);
  const end = start + pageSize;

  function button(rest: Item[], side: 'before' | 'after'): HTMLElement[] {
    if (rest.length === 0) return [];
    const count = Math.min(rest.length, pageSize);
    const label = `Show ${count} ${side === 'after' ? 'more' : 'earlier'} of ${formatCount(rest.length)}`;
    const made = element('button', { type: 'button', class: 'more' }, label);
    made.addEventListener('click', () => {
      const drawn = (side === 'after' ? rest.slice(0, count) : rest.slice(-count)).map(draw);
      if (side === 'after') made.replaceWith(...drawn, ...button(rest.slice(count), side));
      else made.replaceWith(...button(rest.slice(0, -count), side), ...drawn);
      drawn[0]?.querySelector<HTMLElement>('summary, a')?.focus();
    });
    return [made];
  }

  const page = items.slice(start, end).map(draw);
  return [...button(items.slice(0, start), 'before'), ...page, ...button(items.slice(end), 'after')];
}
