// Mocha's `this` in a test or a hook. Each describe's inherits from that of the one around it.
import { runningTrial, skipTrial } from '../tree/context.ts';
import { currentAttempt } from '../tree/current.ts';
import { trialOf } from '../tree/trial.ts';
import { configured, millisecondsOf, type Runnable } from './mocha-runnables.ts';

export class Context {
  declare _runnable: Runnable | undefined;

  runnable(): Runnable | undefined {
    return this._runnable;
  }

  timeout(limit?: unknown): number | this {
    const trial = trialOf(currentAttempt());
    if (limit === undefined) return trial?.timeout ?? configured.timeout;
    if (trial) trial.timeout = millisecondsOf(limit);
    return this;
  }

  /** Mocha 7 and before. */
  enableTimeouts(enabled = true): this {
    if (!enabled) this.timeout(0);
    return this;
  }

  retries(count?: unknown): number | this {
    const result = this._runnable?.retries(count);
    return typeof result === 'number' ? result : this;
  }

  slow(limit?: unknown): number | this {
    const result = this._runnable?.slow(limit);
    return typeof result === 'number' ? result : this;
  }

  skip(): never {
    return skipTrial(runningTrial('this.skip()'));
  }
}
