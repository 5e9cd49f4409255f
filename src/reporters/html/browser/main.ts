// The script of the HTML report. It runs in the reader's browser.
import { anchorOf, formatCount, type PageFile } from '../page-data.ts';
import { cardAt, showCards } from './cards.ts';
import { byId } from './dom.ts';
import { readTests, selectTests, type Test } from './model.ts';
import { showSlowest } from './slowest.ts';
import { showTree } from './tree.ts';

const tests = readTests(JSON.parse(byId('data').textContent ?? '') as PageFile[]);
const search = byId('search') as HTMLInputElement;
const filters = [...document.querySelectorAll<HTMLElement>('[data-filter]')];
const page = document.documentElement;

const isPressed = (button: HTMLElement): boolean => button.getAttribute('aria-pressed') === 'true';

function show(target?: Test, card?: number): void {
  const chosen = filters.filter(isPressed).map((button) => button.dataset.filter as string);
  const filtered = chosen.length > 0 || search.value.trim() !== '';
  const shown = filtered ? selectTests(tests, search.value, chosen) : tests;
  byId('matches').textContent = filtered ? `${formatCount(shown.length)} of ${formatCount(tests.length)}` : '';
  showCards(shown, card);
  showTree(shown, filtered, target);
  showSlowest(shown);
}

/** Mail programs and browsers differ in which characters of a link they encode. */
function decoded(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}

/** Goes to the failure or the test that the address names. False when it names none. */
function followLink(): boolean {
  const fragment = decoded(location.hash.slice(1));
  const [, suite = null, id] = /^(?:suite=(.*?)&)?test=(.*)$/s.exec(fragment) ?? [];
  if (id === undefined) return false;
  const anchor = anchorOf(suite, id);
  const near = tests.filter((test) => test.file.suite === suite && test.id.startsWith(id));
  // The error of a hook has its describe's id, and no row of its own.
  const test =
    near.find((candidate) => candidate.id === id) ??
    near.find((candidate) => candidate.cards?.some((position) => cardAt(position).id === anchor));
  if (!test) return false;
  const card = test.cards?.find((position) => cardAt(position).id === anchor) ?? test.cards?.[0];
  search.value = '';
  for (const button of filters) button.setAttribute('aria-pressed', 'false');
  show(card === undefined ? test : undefined, card);
  const found = card === undefined ? document.querySelector<HTMLElement>('.wanted > summary') : cardAt(card);
  found?.scrollIntoView({ block: card === undefined ? 'center' : 'start' });
  found?.focus({ preventScroll: true });
  return true;
}

let pending: number | undefined;
search.addEventListener('input', () => {
  // A small report keeps up with each key; a large one waits for a pause in the typing.
  clearTimeout(pending);
  if (tests.length < 5000) show();
  else pending = setTimeout(() => show(), 100);
});

for (const button of filters) {
  button.addEventListener('click', () => {
    button.setAttribute('aria-pressed', String(!isPressed(button)));
    show();
  });
}

byId('theme').addEventListener('click', () => {
  const dark = page.dataset.theme ? page.dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  page.dataset.theme = dark ? 'light' : 'dark';
});

addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.target === search || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  search.focus();
});

addEventListener('click', ({ target }) => {
  if (target instanceof HTMLImageElement) target.classList.toggle('enlarged');
  // A link to where the address already points changes nothing by itself.
  else if (target instanceof Element && target.closest('a')?.href === location.href) followLink();
});

addEventListener('hashchange', followLink);
page.classList.add('with-script');
if (!followLink()) show();
