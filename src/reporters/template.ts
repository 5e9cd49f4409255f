import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type * as Nunjucks from 'nunjucks';
import { projectPath } from '../host/paths.ts';
import { readText } from '../host/text.ts';
import { UsageError } from '../protocol/errors.ts';
import { failsRun, type Report } from '../protocol/results.ts';
import { casesByFile, failureText, runProblem } from './cases.ts';
import type { Heading } from './document.ts';
import { withoutControls } from './markup.ts';

/** A copy with colour codes and control characters out of every string: escaping alone leaves XML ill-formed. */
function cleaned(value: unknown): unknown {
  if (typeof value === 'string') return withoutControls(value);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(cleaned);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, cleaned(member)]));
}

function contextOf(saved: Report, heading: Heading): object {
  const report = cleaned(saved) as Report;
  const results = casesByFile(report);
  const failures = results.flatMap((file) => file.tests.filter((test) => failsRun(test.status)));
  return {
    ...report,
    ...(cleaned(heading) as Heading),
    report,
    results,
    failures,
    problem: runProblem(report, results),
  };
}

function oneLine(error: unknown): string {
  return (error as Error).message.replace(/\s*\n\s*/g, ' ');
}

/** Compiles the user's Nunjucks template at once, so that a mistake in it is known before any test has run. */
export function loadTemplate(path: string, root: string): (report: Report, heading: Heading) => string[] {
  const name = projectPath(root, path);
  if (!existsSync(path)) throw new UsageError(`the template ${name} does not exist`);
  const nunjucks = require('nunjucks') as typeof Nunjucks;
  const loader = {
    getSource(included: string): Nunjucks.LoaderSource | null {
      const file = resolve(dirname(path), included);
      return existsSync(file) ? { src: readText(file), path: projectPath(root, file), noCache: true } : null;
    },
  };
  const environment = new nunjucks.Environment(loader as Nunjucks.ILoader, { autoescape: true });
  environment.addFilter('failure', failureText);
  environment.addFilter('seconds', (ms: number) => (ms / 1000).toFixed(3));
  let template: Nunjucks.Template;
  try {
    template = new nunjucks.Template(readText(path), environment, name, true);
  } catch (error) {
    throw new UsageError(`the template ${name} cannot be used: ${oneLine(error)}`);
  }
  return (report, heading) => {
    try {
      return [template.render(contextOf(report, heading))];
    } catch (error) {
      throw new UsageError(`the template ${name} failed: ${oneLine(error)}`);
    }
  };
}
