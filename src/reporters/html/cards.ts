import type { Failure, FailureKind } from '../../protocol/failure.ts';
import { failsRun, type RunError, type Status } from '../../protocol/results.ts';
import type { Case, CaseFile } from '../cases.ts';
import { unexpectedPass } from '../terminal/problems.ts';
import { capturedSections, detailsOf, listing } from './details.ts';
import { type Content, type Markup, markup } from './html-tag.ts';
import { anchorOf, formatCount, formatDuration, STATUS_LABELS } from './page-data.ts';

const BLOCKED_NAMED = 20;

const KINDS: Record<FailureKind, string> = {
  assertion: 'Assertion failed',
  exception: 'Exception',
  timeout: 'Timeout',
  crash: 'Crash',
};

function badge(failure: Failure): Markup {
  const { kind, during } = failure;
  if (during === undefined) return markup`<span class="badge ${kind}">${KINDS[kind]}</span>`;
  const what = /^(before|after)(All|Each)\b/.test(during) ? `Broken hook: ${during}` : `Error in ${during}`;
  return markup`<span class="badge broken">${what}</span>`;
}

interface Card {
  anchor: string;
  status: Status;
  titles: string[];
  badge: Markup;
  suite: string | null;
  id: string;
  durationMs?: number;
  body: Content;
}

function card({ anchor, status, titles, badge: label, suite, id, durationMs, body }: Card): Markup {
  const describes = titles.slice(0, -1).map((title) => markup`<span class="crumb">${title}</span> `);
  return markup`<article class="card ${status}" id="${anchor}" tabindex="-1">
    <header>
      <h3><a href="#${anchor}">${describes}${titles.at(-1)}</a></h3>${label}
      <p class="muted">
        ${suite !== null && markup`<span class="tag">${suite}</span>`}<code class="id">${id}</code>
        ${durationMs !== undefined && markup`<span class="time">${formatDuration(durationMs)}</span>`}
      </p>
    </header>
    <div class="body">${body}</div>
  </article>`;
}

function testCard(test: Case): Markup {
  const { status, errors, suite, id, durationMs } = test;
  const [first] = errors;
  const failures = errors.map((failure, at) => [
    errors.length > 1 && markup`<p class="muted">${at + 1} of ${errors.length} ${badge(failure)}</p>`,
    listing(failure),
  ]);
  const surprise = status === 'xpassed' && markup`<p>This test was ${unexpectedPass(test)}</p>`;
  return card({
    anchor: anchorOf(suite, id),
    status,
    titles: [...test.titlePath.slice(0, -1), test.title],
    badge: first && !surprise ? badge(first) : markup`<span class="badge">${STATUS_LABELS[status]}</span>`,
    suite,
    id,
    durationMs,
    body: [surprise, failures, detailsOf(test)],
  });
}

function blockedList(tests: Case[]): Content {
  const named = tests.slice(0, BLOCKED_NAMED).map((test) => markup`<li>${test.titlePath.join(' › ')}</li>`);
  const more = tests.length > BLOCKED_NAMED && markup`<li>and ${formatCount(tests.length - BLOCKED_NAMED)} more</li>`;
  const count = tests.length === 1 ? '1 test' : `${formatCount(tests.length)} tests`;
  return markup`<p>${count} did not run because of this:</p><ul class="muted">${named}${more}</ul>`;
}

interface Affected {
  file: CaseFile;
  tests: Case[];
}

function errorCard(error: RunError, { tests, file }: Affected): Markup {
  const standIn = tests.find((test) => test.standIn);
  return card({
    anchor: anchorOf(error.suite, standIn?.id ?? error.id),
    status: 'error',
    titles: error.titlePath.length > 0 ? error.titlePath : [error.id],
    badge: badge(error),
    suite: error.suite,
    id: error.id,
    body: [
      listing(error),
      capturedSections([...file.captured, ...(error.captured ?? [])]),
      !standIn && blockedList(tests),
    ],
  });
}

/** One card for each failure, errors first as in the terminal, and for each test the positions of its cards. */
export function failureCards(files: CaseFile[]): { cards: Markup[]; positions: Map<Case, number[]> } {
  const affected = new Map<RunError, Affected>();
  for (const file of files) {
    for (const test of file.tests) {
      for (const cause of test.causes) {
        if (!affected.has(cause)) affected.set(cause, { file, tests: [] });
        affected.get(cause)?.tests.push(test);
      }
    }
  }
  const cards: Markup[] = [];
  const positions = new Map<Case, number[]>();
  const add = (made: Markup, explained: Case[]): void => {
    for (const test of explained) positions.set(test, [...(positions.get(test) ?? []), cards.length]);
    cards.push(made);
  };
  for (const [error, explained] of affected) add(errorCard(error, explained), explained.tests);
  for (const test of files.flatMap((file) => file.tests)) {
    if (failsRun(test.status) && (test.errors.length > 0 || test.causes.length === 0)) add(testCard(test), [test]);
  }
  return { cards, positions };
}
