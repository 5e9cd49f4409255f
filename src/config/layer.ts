import type { Rules } from '../protocol/dialects.ts';
import type { MockSettings, ModuleSettings, Settings, SnapshotSettings } from '../protocol/settings.ts';
import type { CoverageConfig, RunConfig, TerminalOptions } from './run-config.ts';
import type { TestSearch } from './search.ts';

/** What one source says about how a suite is found and run. What it leaves undefined comes from the layer below. */
export interface SuiteLayer {
  name?: string;
  /** It takes nothing from the shared part of its own layer, as a Vitest or Jest project does not. */
  standalone?: true;
  timeoutTotal?: number;
  maxFiles?: number;
  search?: Partial<TestSearch>;
  settings?: Partial<Omit<Settings, 'rules' | 'modules' | 'mocks' | 'snapshots' | 'concurrency'>>;
  concurrency?: Partial<Settings['concurrency']>;
  rules?: Partial<Rules>;
  modules?: Partial<ModuleSettings>;
  mocks?: Partial<MockSettings>;
  snapshots?: Partial<SnapshotSettings>;
}

type RunKey =
  | 'workers'
  | 'serial'
  | 'nodeArguments'
  | 'timeoutTotal'
  | 'globalSetup'
  | 'provide'
  | 'plugins'
  | 'reporters'
  | 'namePattern'
  | 'fullName'
  | 'maxFail'
  | 'passWithNoTests';

/** All that one source says: the other runner's config, Evergreen's, or the flags, each laid over the one before. */
export interface Layer {
  shared: SuiteLayer;
  /** Named suites, in place of any from the layers below. */
  suites?: SuiteLayer[];
  run?: Partial<Pick<RunConfig, RunKey> & { shuffle: boolean; seed: number; strict: boolean; chosen: string[] }>;
  terminal?: Partial<TerminalOptions>;
  coverage?: Partial<CoverageConfig & { enabled: boolean }>;
}

/** Tables whose entries add up from layer to layer. Anything else is replaced. */
const ADDING = new Set(['env', 'define', 'globalValues', 'provide', 'thresholds']);

export function overlay<T extends object>(base: T, layers: (Partial<T> | undefined)[]): T {
  const result = { ...base } as Record<string, unknown>;
  for (const [key, value] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    if (value === undefined) continue;
    // The first alias that matches wins.
    if (key === 'alias') result[key] = [...(value as unknown[]), ...(result[key] as unknown[])];
    else result[key] = ADDING.has(key) ? { ...(result[key] as object), ...value } : value;
  }
  return result as T;
}
