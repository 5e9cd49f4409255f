import { resolve } from 'node:path';
import { UsageError } from '../protocol/errors.ts';
import type { Reporter } from '../protocol/events.ts';
import type { Report } from '../protocol/results.ts';
import { finishWith, streamSink, writeReportFile } from './sink.ts';

export interface DocumentEntry {
  path: string | null;
  options: Record<string, unknown>;
}

export interface Heading {
  title: string;
  description: string;
}

const OPTIONS = ['title', 'description', 'template'];

function checkOptions(name: string, options: Record<string, unknown>): Partial<Heading & { template: string }> {
  for (const [key, value] of Object.entries(options)) {
    if (!OPTIONS.includes(key)) {
      throw new UsageError(`the ${name} reporter has no option "${key}"; it takes ${OPTIONS.join(', ')}`);
    }
    if (value !== undefined && typeof value !== 'string') {
      throw new UsageError(`the option "${key}" of the ${name} reporter must be a string`);
    }
  }
  return options;
}

/** A reporter that writes one document at the end of the run: its own, or the user's template in place of it. */
export function documentReporter(
  name: string,
  { path, options }: DocumentEntry,
  root: string,
  render: (report: Report, heading: Heading) => Iterable<string>,
): Reporter {
  const { title = 'Test report', description = '', template } = checkOptions(name, options);
  if (template !== undefined) {
    const { loadTemplate } = require('./template.ts') as typeof import('./template.ts');
    render = loadTemplate(resolve(root, template), root);
  }
  return {
    async onEnd(report) {
      const parts = render(report, { title, description });
      if (path !== null) writeReportFile(path, parts);
      else await finishWith(streamSink('stdout'), parts);
    },
  };
}
