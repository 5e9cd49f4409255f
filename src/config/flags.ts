import type { DialectName } from '../protocol/dialects.ts';
import type { Expression } from '../protocol/selection.ts';
import type { IsolationMode } from '../protocol/settings.ts';
import type { TerminalOptions } from './run-config.ts';

/** What the command line said. A field is absent where it said nothing. */
export interface Flags extends Partial<TerminalOptions> {
  targets?: string[];
  config?: string;
  root?: string;
  dialect?: DialectName;
  strict?: boolean;
  ci?: boolean;
  cache?: boolean;

  keyword?: Expression;
  tags?: Expression;
  grep?: string;
  invert?: boolean;
  suites?: string[];
  include?: string[];
  exclude?: string[];
  recursive?: boolean;
  lastFailed?: boolean;
  failedFirst?: boolean;
  stepwise?: boolean;
  affected?: boolean;
  changed?: string;
  shard?: { index: number; count: number };
  timings?: string;
  passWithNoTests?: boolean;
  allowOnly?: boolean;

  watch?: boolean;
  workers?: number;
  parallel?: boolean;
  isolate?: IsolationMode;
  maxFail?: number;
  timeout?: number;
  hookTimeout?: number;
  timeoutTotal?: number;
  retry?: number;
  shuffle?: boolean;
  seed?: number;
  update?: boolean;
  detectLeaks?: boolean;
  inspect?: string;

  environment?: string;
  setupFiles?: string[];
  globals?: boolean;
  conditions?: string[];
  alias?: string[];
  define?: string[];
  env?: string[];
  keepLoaded?: string[];

  reporters?: string[];
  capture?: boolean;
  locals?: boolean;
  explain?: boolean;
  profile?: boolean;

  coverage?: boolean;
  coverageDirectory?: string;
  coverageReporters?: string[];
  coverageInclude?: string[];
  coverageExclude?: string[];
  coverageThresholds?: string[];

  /** Where `bundle` writes. */
  output?: string;
  /** Further files for `bundle`. */
  pack?: string[];
  list?: boolean;
  help?: boolean;
  version?: boolean;
}
