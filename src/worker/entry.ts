// A worker: takes orders from the main process until it is told to close.
import * as api from '../index.ts';
import { installRecorder } from '../failures/recorder.ts';
import { exit } from '../host/originals.ts';
import type { Order, ToWorker } from '../protocol/messages.ts';
import { RUNNING_API } from '../protocol/running-api.ts';
import { tearDownScope } from '../tree/execute.ts';
import type { Host } from '../tree/host.ts';
import { createScope } from '../tree/nodes.ts';
import { captureStreams } from './capture.ts';
import { listen, send, setBeating } from './channel.ts';
import { installGuards } from './guards.ts';
import { allowFailures, IS_DEBUGGED, stopTests } from './host.ts';
import { Reporting } from './reporting.ts';
import { runOrder } from './run-order.ts';
import { allLoaders, prepare, type Workplace } from './workplace.ts';

const STACK_FRAMES = 100;

let awaitsBreakpoint = IS_DEBUGGED;
let workplace: Workplace;
let reporting: Reporting | undefined;
let lastHost: Host | undefined;

async function run(order: Order): Promise<void> {
  reporting = new Reporting(order, workplace.settings);
  if (awaitsBreakpoint) (require('./debugger.ts') as typeof import('./debugger.ts')).breakAtStart(order);
  awaitsBreakpoint = false;
  allowFailures(order);
  setBeating(true);
  lastHost = (await runOrder(order, workplace, reporting)) ?? lastHost;
  setBeating(false);
}

async function close(): Promise<void> {
  setBeating(true);
  const scope = Object.assign(createScope('root', null), { id: 'worker fixtures' });
  if (lastHost) await tearDownScope(scope, lastHost, lastHost.workerFixtures.teardowns);
  send({ type: 'busy' });
  send({ type: 'done', retire: null });
  reporting = undefined;
  exit(0);
}

async function obey(message: ToWorker): Promise<void> {
  switch (message.type) {
    case 'prepare':
      workplace = prepare(message.preparation);
      return;
    case 'run':
      return run(message.order);
    case 'stop':
      return stopTests(message.now);
    case 'invalidate':
      for (const loader of allLoaders()) loader.invalidate(message.paths);
      return;
    case 'close':
      return close();
  }
}

// What a test forks must inherit neither a worker's own flags nor the debugger's port.
process.execArgv = process.execArgv.filter((argument) => !/^--(trace-sigint|v8-pool-size|inspect)/.test(argument));
Error.stackTraceLimit = STACK_FRAMES;
Object.defineProperty(globalThis, RUNNING_API, { value: api });
installRecorder();
installGuards((thrown, during) => reporting?.failFile(thrown, during));
captureStreams((stream, text) =>
  reporting?.write(null, reporting.stage === 'loading' ? 'setup' : 'teardown', stream, text),
);
listen((message) => {
  obey(message).catch((error: unknown) => {
    send({ type: 'fault', stack: String((error as Error | undefined)?.stack ?? error) });
    exit(1);
  });
});
