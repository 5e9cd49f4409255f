import type { RunConfig } from '../config/run-config.ts';
import { SourceError, UsageError } from '../protocol/errors.ts';
import type { RunError } from '../protocol/results.ts';
import { projectPath } from '../host/paths.ts';
import { type Entry, isDue } from './board.ts';
import { type Cause, causesText, reasonLine } from './causes.ts';
import { requestOf, type RunCommand } from './commands.ts';
import { type Filters, pathFilter } from './filters.ts';
import { moduleSettingsOf } from './foundation.ts';
import { Inbox } from './inbox.ts';
import { OwnWrites } from './own-writes.ts';
import { isUntouched } from './project-files.ts';
import { type Screen, type SuiteState, suiteState } from './screen.ts';
import type { SortedChange } from './triage.ts';
import { warmCompiler } from './versions.ts';
import { firstChoice } from './watch-jobs.ts';
import { WatchedSuite } from './watched-suite.ts';

/** A config may write a file that it imports, and would then never be found at rest. */
const MAX_RELOADS = 3;

/** The run that is called for. Its files are those that are due. */
interface Plan {
  reasons: string[];
  causes: Cause[];
  notes?: string[];
  /** Only these run, and their snapshots are updated: nobody has seen what the others would write. */
  update?: Entry[];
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

  /** Resolves when stopped, to whether the teardowns went well. Throws `UsageError` for what is wrong from the start. */
  async run(config: RunConfig): Promise<boolean> {
    try {
      await this.#begin(config);
      while (!this.#stop.signal.aborted) await this.#step();
      this.#screen.close();
      return await this.#close();
    } finally {
      this.#inbox.close();
      await this.#close();
    }
  }

  async #begin(config: RunConfig): Promise<void> {
    const suite = await this.#open(config, performance.timeOrigin);
    const { entries } = suite.board;
    const { chosen, notes } = await firstChoice(entries, suite.config);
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
    if (!suite) {
      const causes = admitted.filter(({ author }) => author === 'person');
      if (causes.length > 0) await this.#reopen({ reasons: [], causes });
      return;
    }
    const impact = await suite.absorb(admitted);
    const { causes } = impact;
    if (causes.length === 0) return;
    if (impact.kind === 'everything' || impact.affected.length > 0) this.#inbox.triage.countRun();
    const text = (): string => causesText(causes, this.#inbox.root);
    if (!mayRun && !this.#plan) this.#screen.note(`${text()}; not rerun, since every run seems to do that`);
    else if (impact.kind === 'everything') await this.#reopen({ reasons: [], causes });
    else if (impact.affected.length > 0 || this.#plan) this.#extendPlan({ reasons: [], causes });
    else this.#screen.note(reasonLine(text(), 0, suite.board.entries.length));
  }

  #extendPlan(more: Plan): void {
    const { reasons = [], causes = [], ...rest } = this.#plan ?? {};
    this.#plan = {
      ...rest,
      ...more,
      reasons: [...new Set([...reasons, ...more.reasons])],
      causes: [...causes, ...more.causes],
    };
  }

  async #obey(command: RunCommand): Promise<void> {
    this.#inbox.triage.reset();
    const { reason, entries, filters } = requestOf(
      command,
      this.#suite?.board.entries ?? [],
      this.#lastRun,
      this.#filters,
    );
    this.#filters = filters;
    if (!this.#suite) return this.#reopen({ reasons: [reason], causes: [] });
    const matches = pathFilter(filters);
    const asked = this.#suite.outdate(
      entries.filter(({ job }) => matches(job)),
      'asked',
    );
    this.#plan = {
      reasons: [reason],
      causes: this.#plan?.causes ?? [],
      update: command.type === 'update' && asked.length > 0 ? asked : undefined,
    };
  }

  async #perform(plan: Plan, suite: WatchedSuite): Promise<void> {
    const { entries } = suite.board;
    const matches = pathFilter(this.#filters);
    const isWanted = (entry: Entry): boolean => isDue(entry) && matches(entry.job);
    const due = (plan.update ?? entries).filter(isWanted);
    const reason = [...plan.reasons, causesText(plan.causes, suite.config.root)].filter(Boolean).join('; ');
    const why = reason || (plan.resumes ? 'unfinished files' : '');
    const line = why && reasonLine(why, due.length, entries.length);
    this.#plan = null;
    if (due.length === 0) return this.#screen.note(line || (plan.notes ?? []).join('; '));

    this.#screen.beginRun(line);
    this.#lastRun = due;
    const { signal: cancel } = (this.#cancel = new AbortController());
    const [notes, updateSnapshots] = [plan.notes, plan.update !== undefined];
    const report = await suite.run(due, this.#filters, { signal: this.#stop.signal, cancel, notes, updateSnapshots });
    await this.#inbox.settle();
    this.#writes.endRun();
    this.#inbox.follow(suite.paths());
    const general = report.errors.find(({ file }) => file === null);
    this.#problem = general ? `error in ${general.during}` : null;
    if ((cancel.aborted || updateSnapshots) && entries.some(isWanted))
      this.#plan = { reasons: [], causes: [], resumes: true };
    else this.#screen.stillFailing(entries.filter((entry) => !due.includes(entry)));
  }

  /** A config that was saved again while it loaded is not the one that its record shows, so it is loaded once more. */
  async #open(config: RunConfig, loadedAt: number, retries = MAX_RELOADS): Promise<WatchedSuite> {
    const suite = (this.#suite = await WatchedSuite.open(config, this.#inbox.files, this.#writes));
    this.#inbox.follow(suite.paths());
    return retries === 0 || isUntouched(config.sources, loadedAt) ? suite : this.#reload(retries - 1);
  }

  async #reload(retries?: number): Promise<WatchedSuite> {
    await this.#close();
    const loadedAt = Date.now();
    const config = await this.#load();
    this.#inbox.rewatch(config);
    return this.#open(config, loadedAt, retries);
  }

  async #reopen(plan: Plan): Promise<void> {
    await this.#reload();
    this.#extendPlan(plan);
  }

  async #close(): Promise<boolean> {
    const suite = this.#suite;
    this.#suite = this.#problem = null;
    const errors: RunError[] = (await suite?.close()) ?? [];
    this.#screen.print(errors.map(({ id, during, message }) => `error in ${during} of ${id}: ${message}`));
    return errors.length === 0;
  }

  async #break(error: UsageError | SourceError): Promise<void> {
    await this.#close();
    this.#plan = null;
    const place =
      error instanceof SourceError ? `${projectPath(this.#inbox.root, error.place.path)}:${error.place.line}: ` : '';
    this.#screen.beginRun('');
    this.#screen.print([`error: ${place}${error.message}`]);
  }
}
