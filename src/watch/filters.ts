import type { Job } from '../config/run-config.ts';

/** What was typed after `p` and `t`. Empty for none. */
export interface Filters {
  path: string;
  title: string;
}

/** The text as a regular expression where it is one, and as itself in any case. */
function sourceOf(text: string): string {
  const literal = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  try {
    return `${new RegExp(text).source}|${literal}`;
  } catch {
    return literal;
  }
}

export function pathFilter({ path }: Filters): (job: Job) => boolean {
  const pattern = new RegExp(sourceOf(path), 'i');
  return ({ file }) => pattern.test(file);
}

/** The title filter stands in for `-t` while it is set. */
export function withTitleFilter(job: Job, { title }: Filters): Job {
  return title ? { ...job, selection: { ...job.selection, fullName: { source: sourceOf(title), flags: 'i' } } } : job;
}
