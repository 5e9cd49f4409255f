import type { ModuleSettings } from '../protocol/settings.ts';
import { type Entry, isFailing } from './board.ts';
import type { Cause } from './causes.ts';
import type { ModuleVersion } from './records.ts';
import { causeOf, type Check } from './staleness.ts';
import type { SortedChange } from './triage.ts';
import type { Versions } from './versions.ts';

/** Why these changes may alter what a file does. Empty when they cannot. */
export function causesFor(entry: Entry, changes: SortedChange[], check: Check): Cause[] {
  const { record, opaque, freshness, job } = entry;
  const reach = opaque || isFailing(entry) ? 'text' : freshness === 'unrun' ? 'code' : 'executed';
  const known = record ? check(record, reach, job.suite.settings.modules) : [];
  if (known.length > 0 || !opaque) return known;
  return changes.filter(({ inProject }) => inProject).map(({ path, kind }) => ({ path, kind }));
}

/** What a save did to modules that are in use, for when it reruns nothing. */
export function harmlessCauses(previous: ModuleVersion[], versions: Versions, settings: ModuleSettings): Cause[] {
  return previous.flatMap((module) => causeOf(module.path, versions.compare(module, settings)) ?? []);
}
