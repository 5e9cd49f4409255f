import type { Reporter } from '../protocol/events.ts';
import type { Report } from '../protocol/results.ts';
import { finishWith, streamSink, writeReportFile } from './sink.ts';

/** One test to a line: a large run would not fit in one string. */
function* jsonParts(report: Report): Iterable<string> {
  let opening = '{';
  for (const [key, value] of Object.entries(report)) {
    if (value === undefined) continue;
    yield `${opening}\n  ${JSON.stringify(key)}: `;
    opening = ',';
    if (Array.isArray(value) && value.length > 0) {
      for (const [at, item] of value.entries()) yield `${at === 0 ? '[' : ','}\n    ${JSON.stringify(item)}`;
      yield '\n  ]';
    } else yield JSON.stringify(value);
  }
  yield '\n}\n';
}

/** Writes the report as JSON to `path`, or to stdout. */
export function jsonReporter({ path }: { path?: string | null } = {}): Reporter {
  return {
    async onEnd(report) {
      if (path) writeReportFile(path, jsonParts(report));
      else await finishWith(streamSink('stdout'), jsonParts(report));
    },
  };
}
