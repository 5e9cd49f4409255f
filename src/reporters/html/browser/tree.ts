import { type Status, STATUSES } from '../../../protocol/results.ts';
import { anchorOf, formatCount, formatDuration, passRate, redCount, STATUS_LABELS } from '../page-data.ts';
import { cardAt } from './cards.ts';
import { byId, element, parseMarkup } from './dom.ts';
import { type Group, groupsOf, groupTests, type Test } from './model.ts';
import { pagedList } from './paged-list.ts';

const PAGE_SIZE = 200;
/** A search with no more results than this shows them all unfolded. */
const UNFOLDED_MATCHES = 100;

interface View {
  /** The test that a link asked for, and its groups. */
  wanted: Set<Group | Test>;
  unfoldAll: boolean;
}

export const linkTo = (test: Test): string => `#${anchorOf(test.file.suite, test.id)}`;

export function dot(status: Status): HTMLElement {
  const label = STATUS_LABELS[status];
  return element('i', { class: `dot ${status}`, role: 'img', 'aria-label': label, title: label });
}

/** What is inside is drawn when it is first opened. */
function foldable(kind: string, cells: HTMLElement[], open: boolean, inside: () => Node[]): HTMLElement {
  const details = element('details', { class: kind }, element('summary', { class: 'row' }, ...cells));
  const fill = (): void => {
    if (details.children.length === 1) details.append(element('div', { class: 'inside' }, ...inside()));
  };
  details.addEventListener('toggle', fill);
  details.open = open;
  if (open) fill();
  return details;
}

function aboutTest(test: Test): Node[] {
  const link = element('a', { href: linkTo(test) }, 'Link to this test');
  const cards = (test.cards ?? []).map((position) => (cardAt(position).lastElementChild as Element).cloneNode(true));
  return [
    element('p', { class: 'muted' }, element('code', { class: 'id' }, test.id), link),
    ...(test.note && !test.cards ? [element('p', {}, `${STATUS_LABELS[test.status]}: ${test.note}`)] : []),
    ...cards,
    parseMarkup(test.details ?? ''),
  ];
}

function drawTest(test: Test, { wanted }: View): HTMLElement {
  const tags = (test.tags ?? []).map((tag) => element('span', { class: 'tag' }, tag));
  const name = element(
    'span',
    { class: 'name' },
    dot(test.status),
    element('span', {}, test.title, ...tags, test.flaky && element('span', { class: 'tag flaky' }, 'flaky')),
    test.note && element('span', { class: 'note' }, test.note),
  );
  const ran = test.status !== 'skipped' && test.status !== 'todo';
  const time = element('span', { class: 'time' }, ran && formatDuration(test.durationMs));
  return foldable(wanted.has(test) ? 'test wanted' : 'test', [name, time], wanted.has(test), () => aboutTest(test));
}

function drawGroup(group: Group, view: View, alone: boolean): HTMLElement {
  const { kind, title, counts, file } = group;
  const present = STATUSES.filter((status) => counts[status] > 0);
  const cut = kind === 'file' ? title.lastIndexOf('/') + 1 : 0;
  const label = element('span', {}, element('span', { class: 'muted' }, title.slice(0, cut)), title.slice(cut));
  const tallies = present.map((status) => element('span', {}, dot(status), formatCount(counts[status])));
  const shares = present.map((status) => element('i', { class: status, style: `flex-grow:${counts[status]}` }));
  const cells = [
    element('span', { class: 'name' }, label),
    element('span', { class: 'counts' }, ...tallies),
    element('span', { class: 'rate' }, element('span', { class: 'bar' }, ...shares), passRate(counts)),
    element('span', { class: 'time' }, formatDuration(group.durationMs)),
  ];
  const open = view.unfoldAll || view.wanted.has(group) || alone || (kind === 'suite' && redCount(counts) > 0);
  return foldable(`group ${kind}`, cells, open, () => [...drawChildren(group, view), parseMarkup(file?.details ?? '')]);
}

function drawChildren({ children }: Group, view: View): HTMLElement[] {
  const draw = (child: Group | Test): HTMLElement =>
    'children' in child ? drawGroup(child, view, children.length === 1) : drawTest(child, view);
  const wanted = children.findIndex((child) => view.wanted.has(child));
  return pagedList(children, PAGE_SIZE, draw, Math.max(0, wanted));
}

/** The overview: suites, files, describes and tests, with the totals of those that are shown. */
export function showTree(tests: Test[], filtered: boolean, target?: Test): void {
  const top = groupTests(tests);
  const wanted = new Set(target ? [...groupsOf(top, target), target] : []);
  const rows = drawChildren(top, { wanted, unfoldAll: filtered && tests.length <= UNFOLDED_MATCHES });
  const nothing = element('p', { class: 'empty' }, filtered ? 'No test matches.' : 'No tests ran.');
  byId('tree').replaceChildren(...(rows.length > 0 ? rows : [nothing]));
}
