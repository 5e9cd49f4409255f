// What a test file sees of the runner: its globals, and the modules that stand for the runner's own.
import { chai } from '../assertions/expect.ts';
import * as api from '../index.ts';
import type { Settings } from '../protocol/settings.ts';
import { placeTasks } from '../tree/task.ts';

type Exports = Record<string, unknown>;

export interface Face {
  globals: Exports;
  /** There even when `globals` is off, and before any set-up file. */
  earlyGlobals: Exports;
  provide(specifier: string): object | undefined;
  /** For a runner that reads what its set-up files export. */
  loadSetupFiles?(load: (path: string) => Promise<Exports>): Promise<void>;
  afterTestFile?(exports: Exports, file: { path: string; isLast: boolean }): Promise<void>;
}

const vitest = (): typeof import('./vitest.ts') => require('./vitest.ts');
const jest = (): typeof import('./jest.ts') => require('./jest.ts');
const mocha = (): typeof import('./mocha.ts') => require('./mocha.ts');

function evergreenGlobals(): Exports {
  const { describe, it, test, beforeAll, afterAll, beforeEach, afterEach, expect } = api;
  return { describe, it, test, beforeAll, afterAll, beforeEach, afterEach, expect };
}

const ownExports = { ...api };

function provide(specifier: string): object | undefined {
  switch (specifier) {
    case 'evergreen-test':
      return ownExports;
    case 'evergreen-test/globals':
    case 'vitest/globals':
      return {};
    case 'vitest':
      return vitest().vitestExports;
    case 'vitest/suite':
      return vitest().runnerExports;
    case '@jest/globals':
      return jest().jestExports;
    default:
      return undefined;
  }
}

export function faceOf(settings: Settings): Face {
  placeTasks(settings);
  const plain = { earlyGlobals: {}, provide };
  switch (settings.rules.face) {
    case 'evergreen':
      return { ...plain, globals: evergreenGlobals() };
    case 'vitest':
      // Vitest's `expect` is the project's chai, so `chai.use` in a set-up file must reach ours.
      return {
        ...plain,
        globals: vitest().vitestGlobals,
        provide: (specifier) =>
          specifier === 'chai' ? chai : provide(specifier === '@vitest/runner' ? 'vitest/suite' : specifier),
      };
    case 'jest':
      return { ...plain, globals: jest().jestExports, earlyGlobals: { jest: api.mock } };
    case 'mocha':
      return mocha().mochaFace(settings, provide);
  }
}
