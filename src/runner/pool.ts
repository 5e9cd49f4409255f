import type { ChildProcess } from 'node:child_process';
import { WorkerProcess } from './worker-process.ts';

let prestarted: WorkerProcess | undefined;

/** Lets Node start up while the config is read. `child` is one that was spawned even before this code was loaded. */
export function prestartWorker(child?: ChildProcess): void {
  prestarted ??= new WorkerProcess(1, [], child);
}

/** One place for a worker for each id from 1, filled when it is first needed and again after a death. */
export class Pool {
  readonly #workers = new Map<number, WorkerProcess>();
  readonly #nodeArguments: string[];

  constructor(nodeArguments: string[]) {
    this.#nodeArguments = nodeArguments;
    const early = prestarted;
    prestarted = undefined;
    if (early && nodeArguments.length === 0) this.#workers.set(early.id, early);
    else void early?.kill();
  }

  worker(id: number): WorkerProcess {
    let worker = this.#workers.get(id);
    if (!worker || worker.death) this.#workers.set(id, (worker = new WorkerProcess(id, this.#nodeArguments)));
    return worker;
  }

  living(): WorkerProcess[] {
    return [...this.#workers.values()].filter(({ death }) => !death);
  }
}
