import { type Entry, isFailing } from './board.ts';
import type { Filters } from './filters.ts';
import type { Command } from './keys.ts';

export type RunCommand = Exclude<Command, { type: 'help' | 'quit' | 'interrupt' }>;

/** What a key asks for. The path filter is applied to `entries` afterwards. */
export interface Request {
  reason: string;
  entries: Entry[];
  filters: Filters;
}

export function requestOf(command: RunCommand, all: Entry[], lastRun: Entry[], filters: Filters): Request {
  switch (command.type) {
    case 'rerun': {
      const again = all.filter((entry) => lastRun.includes(entry));
      return { reason: 'rerun', entries: again.length > 0 ? again : all, filters };
    }
    case 'all':
      return { reason: 'all files', entries: all, filters: { path: '', title: '' } };
    case 'failed':
      return { reason: 'failed files', entries: all.filter(isFailing), filters: { path: '', title: '' } };
    case 'update':
      return {
        reason: 'updating snapshots',
        entries: all.filter((entry) => entry.snapshotsDiffer || isFailing(entry)),
        filters,
      };
    case 'path':
    case 'title': {
      const reason = command.text ? `${command.type} "${command.text}"` : `no ${command.type} filter`;
      return { reason, entries: all, filters: { ...filters, [command.type]: command.text } };
    }
  }
}
