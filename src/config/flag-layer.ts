import { resolve } from 'node:path';
import type { DialectName } from '../protocol/dialects.ts';
import { aliasList, environmentName, reporterEntries, thresholdsOf } from './entries.ts';
import type { Flags } from './flags.ts';
import type { Layer } from './layer.ts';
import { slashedPattern } from './patterns.ts';
import type { Project } from './project.ts';

function pairs(list: string[] | undefined): Record<string, string> | undefined {
  return list && Object.fromEntries(list.map((item) => item.split(/=(.*)/s)));
}

function fullName({ grep, invert }: Flags, dialect: DialectName): NonNullable<Layer['run']>['fullName'] {
  if (grep === undefined) return undefined;
  const pattern = dialect === 'mocha' ? slashedPattern(grep) : { source: grep, flags: dialect === 'jest' ? 'i' : '' };
  return { ...pattern, invert };
}

function coverage(flags: Flags, cwd: string): Layer['coverage'] {
  const thresholds = flags.coverageThresholds?.flatMap((item): unknown[][] =>
    item.includes('=') ? [item.split('=')] : Object.entries(thresholdsOf(Number(item))),
  );
  const given = {
    directory: flags.coverageDirectory && resolve(cwd, flags.coverageDirectory),
    reporters: flags.coverageReporters,
    include: flags.coverageInclude,
    exclude: flags.coverageExclude,
    thresholds: thresholds && Object.fromEntries(thresholds.map(([metric, percent]) => [metric, Number(percent)])),
  };
  return { ...given, enabled: flags.coverage ?? (Object.values(given).some(Boolean) || undefined) };
}

/** The flags as the top layer. */
export function flagLayer(flags: Flags, project: Project, dialect: DialectName): Layer {
  const { cwd, root } = project;
  const { verbosity, traceback, fullTrace, summary, durations, color } = flags;
  const reporting = flags.reporters && reporterEntries(flags.reporters, cwd);
  const debugging = flags.inspect !== undefined;
  const unlimited = debugging ? 0 : undefined;
  const alias = pairs(flags.alias);
  return {
    shared: {
      timeoutTotal: unlimited,
      search: {
        ...(flags.include && {
          base: root,
          include: flags.include,
          includePlace: () => '--include',
          matching: [],
          roots: [],
        }),
        alsoExclude: flags.exclude,
      },
      settings: {
        timeout: unlimited ?? flags.timeout,
        hookTimeout: unlimited ?? flags.hookTimeout,
        retry: flags.retry,
        allowOnly: flags.allowOnly,
        // Mocha's reader has added these to its own `require`.
        setupFiles: (dialect === 'mocha' ? undefined : flags.setupFiles)?.map((name) =>
          project.findModule(name, cwd, () => '--setup-file'),
        ),
        globals: flags.globals,
        env: pairs(flags.env),
        environment: flags.environment && environmentName(flags.environment, cwd, () => '--environment'),
        isolate: flags.isolate,
        detectLeaks: flags.detectLeaks,
        capture: flags.capture,
      },
      snapshots: { update: flags.update ? 'all' : undefined },
      modules: {
        conditions: flags.conditions,
        alias: alias && aliasList(alias, cwd),
        define: pairs(flags.define),
        keepLoaded: flags.keepLoaded,
        explain: flags.explain ?? true,
        locals: flags.locals,
        record: flags.watch || flags.affected,
      },
    },
    run: {
      workers: debugging ? 1 : flags.workers,
      serial:
        flags.parallel || flags.workers !== undefined || flags.isolate === 'process' || flags.isolate === 'restore'
          ? false
          : undefined,
      timeoutTotal: unlimited ?? flags.timeoutTotal,
      reporters: reporting?.entries,
      fullName: fullName(flags, dialect),
      maxFail: flags.maxFail,
      passWithNoTests: flags.passWithNoTests,
      shuffle: flags.shuffle,
      seed: flags.seed,
      strict: flags.strict,
      chosen: flags.suites,
    },
    terminal: { verbosity: verbosity ?? reporting?.verbosity, traceback, fullTrace, summary, durations, color },
    coverage: coverage(flags, cwd),
  };
}
