import { formatDuration } from '../page-data.ts';
import { byId, element } from './dom.ts';
import type { Test } from './model.ts';
import { dot, linkTo } from './tree.ts';

const SHOWN = 10;

export function showSlowest(tests: Test[]): void {
  const timed = tests.filter((test) => test.durationMs > 0);
  const slowest = timed.sort((a, b) => b.durationMs - a.durationMs).slice(0, SHOWN);
  const rows = slowest.map((test) => {
    const link = element('a', { href: linkTo(test) }, [...test.describes, test.title].join(' › '));
    const share = element('i', { style: `width:${(test.durationMs / (slowest[0] as Test).durationMs) * 100}%` });
    return element(
      'li',
      { class: 'row' },
      element('span', { class: 'name' }, dot(test.status), link, element('span', { class: 'note' }, test.file.file)),
      element('span', { class: 'rate' }, element('span', { class: 'bar' }, share)),
      element('span', { class: 'time' }, formatDuration(test.durationMs)),
    );
  });
  byId('slowest').replaceChildren(...rows);
  byId('slow').hidden = rows.length === 0;
}
