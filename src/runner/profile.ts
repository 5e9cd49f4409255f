// `--profile`: where a run's time went.
import type { RunConfig } from '../config/run-config.ts';
import { now } from '../host/originals.ts';
import { projectPath } from '../host/paths.ts';
import { escapeControls } from '../protocol/ids.ts';
import type { FileProfile } from '../protocol/messages.ts';

const SLOWEST_IMPORTS = 10;
const PARTS = {
  resolving: 'resolving',
  compiling: 'compiling',
  evaluating: 'evaluating',
  tests: 'test bodies',
  restoring: 'restoring',
} as const;

interface Moments {
  config: RunConfig;
  workers: number;
  startedAt: number;
  testedAt: number;
}

function row(label: string, ms: number, remark = ''): string {
  return `${ms.toFixed(0).padStart(8)} ms  ${remark ? label.padEnd(14) + remark : label}`;
}

export function printProfile(files: FileProfile[], { config, workers, startedAt, testedAt }: Moments): void {
  const total = (part: keyof typeof PARTS): number => files.reduce((sum, file) => sum + file[part], 0) / workers;
  const parts = Object.keys(PARTS) as (keyof typeof PARTS)[];
  const wholeMs = process.uptime() * 1000;
  const beforeRun = wholeMs - (now() - startedAt);
  const outsideFiles = Math.max(0, testedAt - startedAt - parts.reduce((sum, part) => sum + total(part), 0));
  const imports = new Map<string, number>();
  for (const [path, ms] of files.flatMap((file) => file.imports)) imports.set(path, (imports.get(path) ?? 0) + ms);
  const slowest = [...imports].toSorted((one, other) => other[1] - one[1]).slice(0, SLOWEST_IMPORTS);
  const lines = [
    '',
    `profile: time on the clock, with the workers' share averaged over ${workers}`,
    row('start-up', beforeRun, 'Node, the config, finding the files'),
    row('waiting', outsideFiles, 'workers starting, idle and ending; global set-up'),
    ...parts.map((part) => row(PARTS[part], total(part), part === 'tests' ? 'with their hooks: the floor' : '')),
    row('reporting', now() - testedAt),
    row('in all', wholeMs),
    '',
    'slowest imports: their own top-level code, summed over the files that load them',
    ...slowest.map(([path, ms]) => row(escapeControls(projectPath(config.root, path)), ms)),
  ];
  process.stderr.write(`${lines.join('\n')}\n`);
}
