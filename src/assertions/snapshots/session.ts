import { MisuseError } from '../../protocol/errors.ts';
import type { SnapshotSummary } from '../../protocol/results.ts';
import type { SnapshotSettings } from '../../protocol/settings.ts';
import type { Attempt } from '../../tree/current.ts';
import { file } from '../state.ts';
import { type InlinePlace, type ParsedSources, writeInline } from './inline.ts';
import { belongsTo, spellings } from './keys.ts';
import { snapshotPathOf } from './path.ts';
import { changeSnapFile, readSnapFile, type SnapFile } from './snap-file.ts';
import { type UserFile, writeUserFile } from './user-file.ts';

/** Where a snapshot is kept. */
export type Target =
  | { kind: 'entry'; key: string }
  | { kind: 'inline'; place: InlinePlace }
  | { kind: 'file'; path: string; saved: UserFile | undefined };

/** One call of a snapshot matcher. */
export interface Use {
  name: string;
  number: number;
  outcome: 'matched' | 'failed' | 'written' | 'updated';
  /** Absent for an inline snapshot whose place nobody needed. */
  target?: Target;
  /** Kept only where it may be written, or compared with another call's. */
  text?: string;
}

/** The snapshots of one test file. Nothing is written until it ends, so a retry can take an attempt's back. */
export class SnapshotSession {
  readonly snap: SnapFile;
  readonly update: SnapshotSettings['update'];
  readonly parsed: ParsedSources = new Map();
  /** By the id of the test. */
  readonly #uses = new Map<string, Use[]>();
  readonly #counts = new Map<string, { highest: number; freed: number[] }>();
  /** The first use of each inline place and each file. */
  readonly #claims = new Map<string, Use>();

  constructor(snap: SnapFile, update: SnapshotSettings['update']) {
    this.snap = snap;
    this.update = update;
  }

  /** Takes the next number under a name. The use counts as failed until its matcher says otherwise. */
  open(attempt: Attempt | undefined, name: string): Use {
    const count = this.#counts.get(name) ?? { highest: 0, freed: [] };
    this.#counts.set(name, count);
    const use: Use = { name, number: count.freed.shift() ?? ++count.highest, outcome: 'failed' };
    const owner = attempt?.kind === 'test' ? attempt.id : '';
    if (!this.#uses.get(owner)?.push(use)) this.#uses.set(owner, [use]);
    return use;
  }

  keyOf({ name, number }: Use): string {
    const keys = spellings(`${name} ${number}`, this.snap.style);
    return keys.find((key) => this.snap.entries.has(key)) ?? (keys[0] as string);
  }

  /** Notes that a use wants its text at `where`, and gives the use that was there first. */
  claim(where: string, use: Use): Use {
    if (!this.#claims.has(where)) this.#claims.set(where, use);
    return this.#claims.get(where) as Use;
  }

  /** Takes back all that a test's earlier attempt did. */
  forget(id: string): void {
    const uses = this.#uses.get(id);
    if (uses === undefined) return;
    this.#uses.delete(id);
    for (const { name, number } of uses) this.#counts.get(name)?.freed.push(number);
    for (const [where, use] of this.#claims) if (uses.includes(use)) this.#claims.delete(where);
  }

  finish(tests: { titlePath: string[]; ranToEnd: boolean }[] | null): SnapshotSummary {
    const summary: SnapshotSummary = { matched: 0, failed: 0, written: 0, updated: 0, removed: 0, obsolete: [] };
    const changes = new Map<string, string | null>();
    const unused = new Set(this.snap.entries.keys());
    const inline = new Map<string, { place: InlinePlace; text: string }[]>();

    for (const { outcome, target, text = '' } of [...this.#uses.values()].flat()) {
      summary[outcome]++;
      if (target?.kind === 'entry') unused.delete(target.key);
      if (!target || outcome === 'matched' || outcome === 'failed') continue;
      if (target.kind === 'entry') changes.set(target.key, text);
      else if (target.kind === 'file') writeUserFile(target.path, text, target.saved);
      else inline.set(target.place.path, [...(inline.get(target.place.path) ?? []), { place: target.place, text }]);
    }

    if (tests && unused.size > 0) {
      const unfinished = tests.filter((test) => !test.ranToEnd).map((test) => test.titlePath);
      const isSpared = belongsTo(unfinished, this.snap.style);
      const obsolete = [...unused].filter((key) => !isSpared(key));
      if (this.update === 'all') {
        for (const key of obsolete) changes.set(key, null);
        summary.removed = obsolete.length;
      } else summary.obsolete = obsolete;
    }
    if (changes.size > 0) changeSnapFile(this.snap, changes);
    for (const [path, snapshots] of inline) {
      writeInline(path, snapshots);
    }
    return summary;
  }
}

export function currentSession(): SnapshotSession {
  const { path, settings } = file;
  if (!settings) throw new MisuseError('Snapshots work only in a test file that Evergreen runs.');
  const { rules, snapshots } = settings;
  return (file.snapshots ??= new SnapshotSession(
    readSnapFile(snapshotPathOf(path), rules.snapshots),
    snapshots.update,
  ));
}
