// Tells the main process what happens to the files of one order.
import { withRealHost } from '../compile/real-host.ts';
import type { Failure, Phase } from '../protocol/failure.ts';
import type { Order, ScopeSubject, Subject } from '../protocol/messages.ts';
import { makeId } from '../protocol/ids.ts';
import type { Stream } from '../protocol/results.ts';
import type { Settings } from '../protocol/settings.ts';
import { testsIn, type Site, type TreeNode } from '../tree/nodes.ts';
import { sendOutput } from './capture.ts';
import { queue, send, whileBusy } from './channel.ts';
import { ExitError, takeEscapeRoute } from './guards.ts';

export const ROOT_ID = 'root hooks';

export class Reporting {
  /** The file that is loading or running. */
  file = 0;
  stage: 'loading' | 'running' | 'after-tests' | 'over' = 'loading';
  readonly #order: Order;
  readonly #settings: Settings;
  readonly #reported = new WeakSet<object>();

  constructor(order: Order, settings: Settings) {
    this.#order = order;
    this.#settings = settings;
  }

  describe(thrown: unknown, site?: Site): Failure {
    const route = takeEscapeRoute(thrown);
    return whileBusy(() => {
      const { describeFailure } = require('../failures/describe.ts') as typeof import('../failures/describe.ts');
      const { root, fullExplanations, fullTrace } = this.#settings;
      const failure = withRealHost(() => describeFailure(thrown, { root, full: fullExplanations, fullTrace, site }));
      if (route) failure.explanation.push({ text: `Nothing caught this: it was ${route}.`, role: 'hint' });
      return failure;
    });
  }

  fileSubject(): ScopeSubject {
    const id = makeId(this.#order.files[this.file]?.file ?? ROOT_ID, []);
    return { file: this.stage === 'over' ? -1 : this.file, id, titlePath: [] };
  }

  subjectOf(node: TreeNode): Subject {
    const { fileIndex: file, id, titlePath } = node;
    if (this.stage === 'over') return { file: -1, id, titlePath };
    if (node.kind === 'test') return { file, test: node.index };
    const tests: [number, number] = [Infinity, -1];
    for (const { index } of testsIn(node))
      [tests[0], tests[1]] = [Math.min(tests[0], index), Math.max(tests[1], index)];
    return { file, id, titlePath, tests };
  }

  warn(id: string | null, message: string): void {
    queue({ type: 'warning', id, message });
  }

  fail(subject: Subject, failure: Failure, blocked = 0): void {
    send({ type: 'failure', subject, failure, blocked });
  }

  /** A failure of work that outlived what started it. Some runners let that pass once the last test is over. */
  failLate(subject: Subject, id: string, failure: Failure): void {
    const isAfterTests = this.stage === 'after-tests' || this.stage === 'over';
    if (!isAfterTests || this.#settings.rules.lateError === 'fail' || failure.name === ExitError.name) {
      return this.fail(subject, failure);
    }
    const place = failure.location ? ` (${failure.location.file}:${failure.location.line})` : '';
    this.warn(id, `after the file's last test: ${failure.name}: ${failure.message}${place}`);
  }

  /** A failure of the file as a whole. The same error may arrive twice, as `process.exit` records and throws. */
  failFile(thrown: unknown, during: string): void {
    if (Object(thrown) === thrown) {
      if (this.#reported.has(thrown as object)) return;
      this.#reported.add(thrown as object);
    }
    const subject = this.fileSubject();
    const stage = this.stage === 'loading' && during === 'process.exit' ? 'loading' : during;
    this.failLate(subject, subject.id, { ...this.describe(thrown), during: stage });
  }

  write(node: TreeNode | null, phase: Phase, stream: Stream, text: string): void {
    const subject = node?.kind === 'test' ? this.subjectOf(node) : this.fileSubject();
    if (this.#settings.capture) sendOutput(node?.kind === 'test' ? node : this, subject, phase, stream, text);
    else send({ type: 'output', subject, phase, stream, text });
  }
}
