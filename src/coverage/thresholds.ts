import type { CoverageSummary } from 'istanbul-lib-coverage';
import type { CoverageConfig } from '../config/run-config.ts';
import type { RunError } from '../protocol/results.ts';
import { coverageError } from './coverage-error.ts';

const METRICS = ['lines', 'statements', 'branches', 'functions'] as const;

export function missedThresholds(summary: CoverageSummary, thresholds: CoverageConfig['thresholds']): RunError[] {
  const asked = METRICS.filter((metric) => thresholds[metric]);
  // Nothing out of nothing is 100%, which would let a mistyped `include` pass.
  if (asked.length > 0 && summary.statements.total === 0) {
    return [coverageError('coverage has thresholds but no code was measured: check its include and exclude')];
  }
  return asked.flatMap((metric) => {
    const { covered, total, pct } = summary[metric];
    if (total === 0 || (covered * 100) / total >= (thresholds[metric] as number)) return [];
    return coverageError(`${pct}% of ${metric} are covered (${covered} of ${total}), below ${thresholds[metric]}%`);
  });
}
