import { makeId } from '../../../protocol/ids.ts';
import { type Status, STATUSES } from '../../../protocol/results.ts';
import { type PageFile, redCount, type RowExtras } from '../page-data.ts';

export interface Test extends RowExtras {
  id: string;
  file: PageFile;
  describes: string[];
  title: string;
  status: Status;
  durationMs: number;
  /** All that a search looks at, in lower case. */
  words: string;
}

export interface Group {
  kind: 'suite' | 'file' | 'describe';
  title: string;
  counts: Record<Status, number>;
  size: number;
  durationMs: number;
  children: (Group | Test)[];
  groups: Map<string, Group>;
  file?: PageFile;
}

export function readTests(files: PageFile[]): Test[] {
  return files.flatMap((file) =>
    file.rows.map(([describe, title, status, durationMs, extras = {}]) => {
      const describes = file.describes[describe] as string[];
      const id = extras.id ?? makeId(file.file, [...describes, title]);
      const words = [file.suite, id, extras.note, extras.tags].join(' ').toLowerCase();
      return { ...extras, id, file, describes, title, status: STATUSES[status] as Status, durationMs, words };
    }),
  );
}

/** Every word of the query must be there, and any one of the filters must fit. */
export function selectTests(tests: Test[], query: string, filters: string[]): Test[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const fits = (test: Test): boolean =>
    filters.length === 0 || filters.includes(test.status) || (test.flaky === true && filters.includes('flaky'));
  return tests.filter((test) => fits(test) && words.every((word) => test.words.includes(word)));
}

function newGroup(kind: Group['kind'], title: string): Group {
  const counts = Object.fromEntries(STATUSES.map((status) => [status, 0])) as Group['counts'];
  return { kind, title, counts, size: 0, durationMs: 0, children: [], groups: new Map() };
}

function enter(parent: Group, kind: Group['kind'], title: string): Group {
  const key = kind + title;
  let group = parent.groups.get(key);
  if (!group) {
    group = newGroup(kind, title);
    parent.groups.set(key, group);
    parent.children.push(group);
  }
  return group;
}

/** The groups that a test is in, from the top down. Those that are not there yet are made. */
export function groupsOf(top: Group, { file, describes }: Test): Group[] {
  const path = file.suite === null ? [] : [enter(top, 'suite', file.suite)];
  let group = enter(path[0] ?? top, 'file', file.file);
  group.file = file;
  path.push(group);
  for (const title of describes) path.push((group = enter(group, 'describe', title)));
  return path;
}

/** Puts suites and files with failures first. A whole file's time includes its loading and its hooks. */
function finish(group: Group): void {
  if (group.file) {
    if (group.size === group.file.rows.length) group.durationMs = Math.max(group.durationMs, group.file.durationMs);
    return;
  }
  const members = [...group.groups.values()];
  members.forEach(finish);
  group.durationMs = members.reduce((sum, member) => sum + member.durationMs, 0);
  group.children = members.sort((a, b) => Math.sign(redCount(b.counts)) - Math.sign(redCount(a.counts)));
}

export function groupTests(tests: Test[]): Group {
  const top = newGroup('suite', '');
  for (const test of tests) {
    const path = groupsOf(top, test);
    path.at(-1)?.children.push(test);
    for (const group of path) {
      group.counts[test.status]++;
      group.size++;
      group.durationMs += test.durationMs;
    }
  }
  finish(top);
  return top;
}
