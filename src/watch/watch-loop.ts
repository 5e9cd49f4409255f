import type { RunConfig } from '../config/run-config.ts';
import { SourceError, UsageError } from '../protocol/errors.ts';
import type { RunError } from '../protocol/results.ts';
import { projectPath } from '../host/paths.ts';
import type { Entry } from './board.ts';
import { type Cause, causesText, reasonLine } from './causes.ts';
import { requestOf, type RunCommand } from './commands.ts';
import { type Filters, pathFilter } from './filters.ts';
import { moduleSettingsOf } from './foundation.ts';
import { Inbox } from './inbox.ts';
import { OwnWrites } from './own-writes.ts';
import { type Screen, type SuiteState, suiteState } from './screen.ts';
import type { SortedChange } from './triage.ts';
import { warmCompiler } from './versions.ts';
import { firstChoice } from './watch-jobs.ts';
import { WatchedSuite } from './watched-suite.ts';

/** The run that is called for. Its files are those that are stale. */
interface Plan {
  reasons: string[];
  causes: Cause[];
  notes?: string[];
  updateSnapshots?: boolean;
  /** It takes up a run that was cancelled. */
  resumes?: boolean;
}

/** Turns saves and keys into runs, one at a time. */
export class WatchLoop {
  readonly #load: () => Promise<RunConfig>;
  readonly #screen: Screen;
  readonly #writes = new OwnWrites();
  readonly #inbox: Inbox;
  readonly #commands: RunCommand[] = [];
  readonly #stop = new AbortController();
  #cancel = new AbortController();
  #wake: (() => void) | null = null;
  /** Null while the config is broken. */
  #suite: WatchedSuite | null = null;
  #plan: Plan | null = null;
  #filters: Filters = { path: '', title: '' };
  #lastRun: Entry[] = [];
  /** What failed in the last run outside every file. */
  #problem: string | null = null;

  constructor(config: RunConfig, load: () => Promise<RunConfig>, screen: Screen) {
    this.#load = load;
    this.#screen = screen;
    this.#inbox = new Inbox(config, this.#writes, {
      onChanges: (changes) => this.#onChanges(changes),
      onWarning: (message) => screen.print([`warning: ${message}`]),
    });
  }

  get state(): SuiteState {
    if (!this.#suite) return { word: 'FAIL', text: 'nothing can run until the error above is mended' };
    return suiteState(this.#suite.board, this.#filters, this.#problem);
  }

  command(command: RunCommand): void {
    this.#commands.push(command);
    this.cancel();
  }

  /** Ends the run that is going on, at once. */
  cancel(): void {
    this.#cancel.abort();
    this.#wake?.();
  }

  /** Ends the watch, once the running tests' teardowns are done. */
  stop(reason?: string): void {
    this.#stop.abort(reason);
    this.#wake?.();
  }

  /** Resolves when stopped. Throws `UsageError` for what is wrong from the start. */
  async run(config: RunConfig): Promise<void> {
    try {
      await this.#begin(config);
      while (!this.#stop.signal.aborted) await this.#step();
    } finally {
      this.#inbox.close();
      await this.#close().finally(() => this.#writes.close());
    }
  }

  async #begin(config: RunConfig): Promise<void> {
    const suite = await this.#open(config);
    const { entries } = suite.board;
    const { chosen, notes } = await firstChoice(entries, config);
    if (chosen.length < entries.length) suite.leaveOut(entries.filter((entry) => !chosen.includes(entry)));
    this.#plan = { reasons: [], causes: [], notes };
  }

  async #step(): Promise<void> {
    const command = this.#commands.shift();
    try {
      if (!this.#inbox.isEmpty) await this.#absorb(this.#inbox.take());
      if (command) await this.#obey(command);
      if (!this.#inbox.isEmpty || this.#commands.length > 0 || this.#stop.signal.aborted) return;
      if (this.#plan && this.#suite) return await this.#perform(this.#plan, this.#suite);
    } catch (error) {
      if (!(error instanceof UsageError || error instanceof SourceError)) throw error;
      return this.#break(error);
    }
    this.#screen.status(this.state);
    const woken = new Promise<void>((resolve) => (this.#wake = resolve));
    if (this.#suite) {
      this.#suite.tidy();
      warmCompiler(moduleSettingsOf(this.#suite.config));
    }
    await woken;
  }

  #onChanges(changes: SortedChange[]): void {
    const isKnown = this.#suite?.isKnown ?? ((): boolean => false);
    if (changes.some((change) => this.#inbox.triage.interrupts(change, isKnown))) this.#cancel.abort();
    this.#wake?.();
  }

  async #absorb(changes: SortedChange[]): Promise<void> {
    const suite = this.#suite;
    const { isKnown = (): boolean => true, isModule = (): boolean => false } = suite ?? {};
    const { admitted, mayRun } = this.#inbox.triage.admit(changes, isKnown, isModule);
    suite?.invalidate(changes.filter(({ author }) => author !== 'nobody').map(({ path }) => path));
    const impact = await suite?.absorb(admitted);
    if (!impact) {
      const causes = admitted.filter(({ author }) => author === 'person');
      if (causes.length > 0) await this.#reopen({ reasons: [], causes });
    } else if (impact.kind === 'everything') await this.#reopen({ reasons: [], causes: impact.causes });
    else if (impact.causes.length > 0 && (mayRun || this.#plan)) {
      const hasEffect = impact.affected.length > 0 || this.#plan !== null;
      if (hasEffect) this.#extendPlan({ reasons: [], causes: impact.causes });
      else this.#screen.note(reasonLine(causesText(impact.causes, this.#inbox.root), 0, suite?.board.entries.length ?? 0));
    }
  }

  #extendPlan(more: Plan): void {
    const { reasons = [], causes = [], ...rest } = this.#plan ?? {};
    this.#plan = { ...rest, ...more, reasons: [...new Set([...reasons, ...more.reasons])], causes: [...causes, ...more.causes] };
  }

  async #obey(command: RunCommand): Promise<void> {
    this.#inbox.triage.reset();
    const { reason, entries, filters } = requestOf(command, this.#suite?.board.entries ?? [], this.#lastRun, this.#filters);
    this.#filters = filters;
    if (!this.#suite) return this.#reopen({ reasons: [reason], causes: [] });
    this.#suite.outdate(entries.filter(({ job }) => pathFilter(filters)(job)));
    this.#plan = { reasons: [reason], causes: this.#plan?.causes ?? [], updateSnapshots: command.type === 'update' };
  }

  async #perform(plan: Plan, suite: WatchedSuite): Promise<void> {
    const { entries } = suite.board;
    const matches = pathFilter(this.#filters);
    const isDue = ({ freshness }: Entry): boolean => freshness === 'stale';
    const due = entries.filter((entry) => isDue(entry) && matches(entry.job));
    const reason = [...plan.reasons, causesText(plan.causes, suite.config.root)].filter(Boolean).join('; ');
    const why = reason || (plan.resumes ? 'unfinished files' : '');
    const line = why && reasonLine(why, due.length, entries.length);
    this.#plan = null;
    if (due.length === 0) return this.#screen.note(line || (plan.notes ?? []).join('; '));

    this.#screen.beginRun(line);
    this.#lastRun = due;
    const { signal: cancel } = (this.#cancel = new AbortController());
    const { notes, updateSnapshots } = plan;
    const report = await suite.run(due, this.#filters, { signal: this.#stop.signal, cancel, notes, updateSnapshots });
    await this.#inbox.settle();
    this.#writes.endRun();
    this.#inbox.follow(suite.paths());
    const general = report.errors.find(({ file }) => file === null);
    this.#problem = general ? `error in ${general.during}` : null;
    if (cancel.aborted && due.some(isDue)) this.#plan = { reasons: [], causes: [], updateSnapshots, resumes: true };
    else this.#screen.stillFailing(entries.filter((entry) => !due.includes(entry)));
  }

  async #open(config: RunConfig): Promise<WatchedSuite> {
    const suite = await WatchedSuite.open(config, this.#inbox.files, this.#writes);
    this.#inbox.follow(suite.paths());
    return (this.#suite = suite);
  }

  async #reopen(plan: Plan): Promise<void> {
    await this.#close();
    const config = await this.#load();
    this.#inbox.rewatch(config);
    await this.#open(config);
    this.#extendPlan(plan);
  }

  async #close(): Promise<void> {
    const suite = this.#suite;
    this.#suite = this.#problem = null;
    const errors: RunError[] = (await suite?.close()) ?? [];
    this.#screen.print(errors.map(({ id, during, message }) => `error in ${during} of ${id}: ${message}`));
  }

  async #break(error: UsageError | SourceError): Promise<void> {
    await this.#close();
    this.#plan = null;
    const place = error instanceof SourceError ? `${projectPath(this.#inbox.root, error.place.path)}:${error.place.line}: ` : '';
    this.#screen.beginRun('');
    this.#screen.print([`error: ${place}${error.message}`]);
  }
}
