// What Node itself loads for `evergreen-test`. In a worker it is the running copy; elsewhere only configs can use it.
import { defineConfig as ownDefineConfig } from './config/define-config.ts';
import type * as Api from './index.ts';
import { screenshots as ownScreenshots } from './plugins/screenshots/plugin.ts';
import { RUNNING_API } from './protocol/running-api.ts';

const running = (globalThis as { [RUNNING_API]?: typeof Api })[RUNNING_API];

function refusing(name: string): unknown {
  const refuse = (): never => {
    throw new Error(`${name} only works in a file that Evergreen runs. Start the tests with the evergreen command.`);
  };
  return new Proxy(refuse, { get: () => refusing(name) });
}

const api = running ?? (new Proxy({}, { get: (_, name) => refusing(String(name)) }) as typeof Api);

export const { describe, it, test, beforeAll, afterAll, beforeEach, afterEach } = api;
export const { expect, expectTypeOf, assert, check, mock, step, cases, inject } = api;
export const defineConfig: typeof ownDefineConfig = ownDefineConfig;
export const screenshots: typeof ownScreenshots = ownScreenshots;
