// A worker that spins cannot notice that the main process has been killed. A shell waiting on a pipe can.
// On Windows no such thing is needed: Node puts its children in a job that ends with it.
import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { HAS_PROCESS_GROUPS } from './spawn-worker.ts';

const SCRIPT = 'while read line; do groups=$line; done; for group in $groups; do kill -s KILL -- "-$group"; done';

const groups = new Set<number>();
let reaper: ChildProcess | undefined;

function tellReaper(): void {
  if (!HAS_PROCESS_GROUPS) return;
  if (!reaper) {
    reaper = spawn('/bin/sh', ['-c', SCRIPT], { stdio: ['pipe', 'ignore', 'ignore'], detached: true, env: {} });
    // Without a shell, workers still end when they find their pipe closed.
    reaper.on('error', () => {}).unref();
    (reaper.stdin as Socket | null)?.on('error', () => {}).unref();
  }
  reaper.stdin?.write(`${[...groups].join(' ')}\n`);
}

/** Ends a worker and all that it started. */
export function killGroup(pid: number): void {
  try {
    process.kill(HAS_PROCESS_GROUPS ? -pid : pid, 'SIGKILL');
  } catch {
    // They have all ended already.
  }
}

function killAll(): void {
  for (const pid of groups) killGroup(pid);
}

export function adopt(pid: number): void {
  if (groups.size === 0) process.on('exit', killAll);
  groups.add(pid);
  tellReaper();
}

/** For a worker that has exited. What it left running goes too. */
export function release(pid: number): void {
  if (HAS_PROCESS_GROUPS) killGroup(pid);
  groups.delete(pid);
  if (groups.size === 0) process.off('exit', killAll);
  tellReaper();
}
