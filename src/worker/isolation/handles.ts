// Node lists only the handles that keep it alive, and not who made them, so they are noted as they are made.
import type { ChildProcess } from 'node:child_process';
import type { Socket as UdpSocket } from 'node:dgram';
import { subscribe } from 'node:diagnostics_channel';
import type { EventEmitter } from 'node:events';
import net from 'node:net';
import type { Worker } from 'node:worker_threads';
import { isLasting } from '../../tree/current.ts';
import { afterCall } from './intercept.ts';
import { captureOrigin, type Leak, leakAt, type Origin } from './origin.ts';
import { append, each, filter, ownKeys, realProcess, safeMap } from './primordials.ts';

/** `ending`: it may well be gone in a moment. `pooled`: an idle keep-alive socket, which nobody will miss. */
type State = 'closed' | 'open' | 'ending' | 'pooled';

interface Handle {
  object: object;
  state(): State;
  describe(): string;
  origin: Origin;
}

interface NativeHandle {
  /** A TLS handle leaves `hasRef` to the TCP handle under it. */
  _handle?: { hasRef?(): boolean; _parent?: { hasRef?(): boolean } } | null;
}

const { _getActiveHandles: activeHandles } = realProcess as unknown as { _getActiveHandles(): object[] };
const FIRST_SWEEP = 256;
let handles: Handle[] = [];
let sweepAt = FIRST_SWEEP;
/** The runner's own, and those of lasting work. */
const kept = new WeakSet<object>();
const keep = WeakSet.prototype.add.bind(kept);
const isKept = WeakSet.prototype.has.bind(kept);
const keptThreads: Worker[] = [];

function track(object: object, state: Handle['state'], describe: Handle['describe']): void {
  if (isLasting()) return void keep(object);
  append(handles, { object, state, describe, origin: captureOrigin() });
  if (handles.length < sweepAt) return;
  handles = filter(handles, (handle) => handle.state() !== 'closed');
  sweepAt = FIRST_SWEEP + handles.length * 2;
}

function trackUntilClose(emitter: EventEmitter, what: string, event = 'close'): void {
  let state: State = 'open';
  emitter.once(event, () => (state = 'closed'));
  track(
    emitter,
    () => state,
    () => what,
  );
}

function socketState(socket: net.Socket & NativeHandle): State {
  if (socket.destroyed) return 'closed';
  const isIdle = (socket._handle?._parent ?? socket._handle)?.hasRef?.() === false;
  const hasPool = (): boolean =>
    socket.listenerCount('free') > 0 ||
    ownKeys(socket).some((key) => typeof key === 'symbol' && key.description === 'client');
  return isIdle && hasPool() ? 'pooled' : 'ending';
}

function trackSocket(socket: net.Socket): void {
  const peer = (): string => (socket.remotePort ? ` to ${socket.remoteAddress}:${socket.remotePort}` : '');
  track(
    socket,
    () => socketState(socket),
    () => `a socket${peer()}`,
  );
}

function trackServer(server: net.Server): void {
  const describe = (): string => {
    const address = server.address();
    return `a server listening on ${typeof address === 'string' ? address : `port ${address?.port}`}`;
  };
  track(server, () => (server.listening ? 'open' : 'closed'), describe);
}

function trackChild(child: ChildProcess & NativeHandle): void {
  track(
    child,
    () => (child._handle ? 'ending' : 'closed'),
    () => `a child process (${child.spawnargs.join(' ').slice(0, 80)})`,
  );
}

function trackThread(thread: Worker): void {
  if (isLasting()) append(keptThreads, thread);
  track(
    thread,
    () => (thread.threadId === -1 ? 'closed' : 'ending'),
    () => 'a worker thread',
  );
}

export function trackHandles(): void {
  afterCall<net.Server>(net.Server.prototype, 'listen', (_, __, server) => trackServer(server as net.Server));
  afterCall<net.Socket>(net.Socket.prototype, 'connect', (_, __, socket) => trackSocket(socket as net.Socket));
  subscribe('net.server.socket', (message) => {
    const { socket } = message as { socket: net.Socket & { server: object } };
    if (!isKept(socket.server)) trackSocket(socket);
  });
  subscribe('child_process', (message) => trackChild((message as { process: ChildProcess }).process));
  subscribe('worker_threads', (message) => trackThread((message as { worker: Worker }).worker));
  subscribe('udp.socket', (message) => trackUntilClose((message as { socket: UdpSocket }).socket, 'a UDP socket'));
}

export function trackWatchers(fs: object): void {
  afterCall<EventEmitter>(fs, 'watch', (watcher, args) =>
    trackUntilClose(watcher, `a watcher of ${args[0] as string}`),
  );
  afterCall<EventEmitter>(fs, 'watchFile', (watcher, args) =>
    trackUntilClose(watcher, `a watcher of ${args[0] as string}`, 'stop'),
  );
}

/** Returns a function that makes the ports and watchers opened since this call lasting. */
export function markHandles(): () => void {
  const before = safeMap<object, true>();
  each(activeHandles(), (handle) => before.set(handle, true));
  return () => each(activeHandles(), (handle) => before.has(handle) || keep(handle));
}

export function keepOpenHandles(): void {
  each(activeHandles(), keep);
}

function unnoted(className: string): object[] {
  return activeHandles().filter((handle) => handle.constructor?.name === className && !isKept(handle));
}

/** Closes what can be closed without anyone noticing. */
export function closeIdleHandles(): void {
  for (const { object, state } of handles) if (state() === 'pooled') (object as net.Socket).destroy();
  for (const port of unnoted('MessagePort')) {
    const isOf = (thread: Worker): boolean => ownKeys(thread).some((key) => Reflect.get(thread, key) === port);
    if (!keptThreads.some(isOf) && !handles.some(({ object }) => 'threadId' in object && isOf(object as Worker))) {
      (port as { close(): void }).close();
    }
  }
}

/** Whether a short wait might leave nothing open. */
export function areHandlesEnding(): boolean {
  const states = handles.map((handle) => handle.state());
  return states.includes('ending') && !states.includes('open');
}

export function openHandles(): Leak[] {
  const open = handles.filter((handle) => handle.state() === 'open' || handle.state() === 'ending');
  const leaks = open.map(({ describe, origin }) => leakAt(describe(), origin));
  // `fs.promises.watch` shows nothing but its native handle.
  return [...leaks, ...unnoted('FSEvent').map(() => leakAt('a watcher', null))];
}

export function forgetHandles(): void {
  handles = [];
  sweepAt = FIRST_SWEEP;
}
