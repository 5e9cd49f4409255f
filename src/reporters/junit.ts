import { dirname } from 'node:path';
import type { Reporter } from '../protocol/events.ts';
import type { Failure } from '../protocol/failure.ts';
import type { Attachment, CapturedOutput, Report, Step, Stream, Summary } from '../protocol/results.ts';
import { type Case, type CaseFile, casesByFile, failureText, NO_FILE, runProblem } from './cases.ts';
import { type DocumentEntry, documentReporter } from './document.ts';
import { saveAttachment, withoutAttachmentMarks } from './junit-attachments.ts';
import { escapeAttribute, escapeText, withoutControls } from './markup.ts';
import { summarize } from './results.ts';
import { unexpectedPass } from './terminal/problems.ts';
import { labelOf } from './terminal/text.ts';

type Attributes = Record<string, string | number | undefined>;
type Save = (attachment: Attachment) => string;

function attributesOf(attributes: Attributes): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return given.map(([name, value]) => ` ${name}="${escapeAttribute(String(value))}"`).join('');
}

function leaf(name: string, attributes: Attributes, text = ''): string[] {
  return [`<${name}${attributesOf(attributes)}${text === '' ? '/>' : `>${escapeText(text)}</${name}>`}`];
}

/** Each string is one element's line; the text inside an element is never indented. */
function parent(name: string, attributes: Attributes, children: string[]): string[] {
  if (children.length === 0) return leaf(name, attributes);
  return [`<${name}${attributesOf(attributes)}>`, ...children.map((line) => `  ${line}`), `</${name}>`];
}

const seconds = (ms: number): string => (ms / 1000).toFixed(3);

function totals({ passed, failed, error, skipped, todo, xfailed, xpassed, durationMs }: Summary): Attributes {
  return {
    tests: passed + failed + error + skipped + todo + xfailed + xpassed,
    failures: failed + xpassed,
    errors: error,
    skipped: skipped + todo + xfailed,
    time: seconds(durationMs),
  };
}

function headline([first]: Failure[]): Attributes {
  const message = first?.during === undefined ? first?.message : `in ${first.during}: ${first.message}`;
  return { message, type: first?.name };
}

const details = (failures: Failure[]): string => failures.map(failureText).join('\n\n');

function verdict(test: Case): string[] {
  const { status, reason, errors, causes } = test;
  const failures = [...causes, ...errors];
  const because = (what: string): string => (reason ? `${what}: ${reason}` : what);
  switch (status) {
    case 'passed':
      return [];
    case 'failed':
      return leaf('failure', headline(failures), details(failures));
    case 'error':
      return leaf('error', headline(failures), details(failures));
    case 'xpassed':
      return leaf('failure', { message: unexpectedPass(test), type: 'xpassed' }, unexpectedPass(test));
    case 'xfailed':
      return leaf('skipped', { message: because('expected to fail'), type: status });
    case 'todo':
      return leaf('skipped', { message: because('todo'), type: status });
    case 'skipped':
      return leaf('skipped', { message: reason ?? undefined });
  }
}

/** Earlier attempts, in the elements that Maven Surefire began and Jenkins reads. */
function attempts({ retries = [], status }: Case): string[] {
  const name = status === 'passed' ? 'flakyFailure' : 'rerunFailure';
  return retries.flatMap((failures) => parent(name, headline(failures), leaf('stackTrace', {}, details(failures))));
}

function stepLines(steps: Step[], indent = ''): string[] {
  return steps.flatMap((step) => [
    `${indent}step ${step.status}: ${step.title} (${seconds(step.durationMs)}s)`,
    ...stepLines(step.steps, `${indent}  `),
  ]);
}

function streams(captured: CapturedOutput[], steps: Step[] = [], marks: string[] = []): string[] {
  const inert = (text: string): string => withoutAttachmentMarks(withoutControls(text));
  const printed = (stream: Stream): string =>
    inert(captured.flatMap((part) => (part.stream === stream ? part.text : [])).join(''));
  const lines = [...stepLines(steps).map(inert), ...marks].map((line) => `${line}\n`).join('');
  const [out, err] = [printed('stdout'), printed('stderr')];
  const all = out + (lines !== '' && !out.endsWith('\n') ? '\n' : '') + lines;
  return [...(all === '' ? [] : leaf('system-out', {}, all)), ...(err === '' ? [] : leaf('system-err', {}, err))];
}

const suiteName = ({ suite, file }: Case | CaseFile): string => labelOf(suite, file);

function testcase(test: Case, save: Save): string[] {
  const captured: CapturedOutput[] = [
    ...test.causes.flatMap((cause) => cause.captured ?? []),
    ...(test.captured ?? [{ phase: 'call', stream: 'stdout', text: test.output }]),
  ];
  const attributes = {
    classname: suiteName(test),
    name: [...test.titlePath.slice(0, -1), test.title].join(' > '),
    file: test.file === NO_FILE ? undefined : test.file,
    time: seconds(test.durationMs),
  };
  const output = streams(captured, test.steps, test.attachments.map(save));
  return parent('testcase', attributes, [...verdict(test), ...attempts(test), ...output]);
}

function testsuite(file: CaseFile, timestamp: string | undefined, save: Save): string[] {
  const suite =
    file.suite === null ? [] : parent('properties', {}, leaf('property', { name: 'suite', value: file.suite }));
  const cases = file.tests.flatMap((test) => testcase(test, save));
  const attributes = { name: suiteName(file), ...totals(file.summary), timestamp };
  return parent('testsuite', attributes, [...suite, ...cases, ...streams(file.captured)]);
}

function* render(report: Report, name: string, save: Save): Iterable<string> {
  const files = casesByFile(report);
  const problem = runProblem(report, files);
  const extra = problem === null ? [] : [{ status: 'error' as const }];
  const summary = summarize([...files.flatMap((file) => file.tests), ...extra], report.summary.durationMs);
  const indented = (lines: string[]): string => lines.map((line) => `  ${line}\n`).join('');
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributesOf({ name, ...totals(summary) })}>\n`;
  for (const file of files) yield indented(testsuite(file, report.run.startedAt || undefined, save));
  if (problem !== null) {
    const error = leaf('error', { message: problem, type: report.stop?.cause ?? 'run' }, problem);
    const whole = parent('testcase', { classname: NO_FILE, name: 'the run as a whole', time: seconds(0) }, error);
    yield indented(parent('testsuite', { name: NO_FILE, ...totals(summarize(extra, 0)) }, whole));
  }
  yield '</testsuites>\n';
}

export function junitReporter(entry: DocumentEntry, root: string): Reporter {
  const folder = entry.path === null || entry.path.startsWith('/dev/') ? root : dirname(entry.path);
  const save: Save = (attachment) => saveAttachment(attachment, folder, root);
  return documentReporter('junit', entry, root, (report, { title }) => render(report, title, save));
}
