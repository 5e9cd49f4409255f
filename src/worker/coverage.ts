import { createHash } from 'node:crypto';
import { type Profiler, Session } from 'node:inspector';
import { fileURLToPath } from 'node:url';
import { isDependency } from '../host/paths.ts';
import type { Loader } from '../modules/loader.ts';
import type { ScriptHits } from '../protocol/coverage.ts';

let session: Session | undefined;
/** By V8's script id. Null for a script that is not one of the project's modules. */
const known = new Map<string, Pick<ScriptHits, 'path' | 'digest'> | null>();

/** A session within one thread answers before `post` returns. */
function ask<Answer>(method: string, parameters: object = {}): Answer {
  let outcome: { error: Error | null; answer: unknown } | undefined;
  session?.post(method, parameters, (error, answer) => (outcome = { error, answer }));
  if (!outcome || outcome.error) throw new Error(`V8 did not answer ${method}`, { cause: outcome?.error });
  return outcome.answer as Answer;
}

/** Makes V8 count every function and block compiled from now on. Cached bytecode would have no counters. */
export function startCoverage(): void {
  if (session) return;
  session = new Session();
  session.connect();
  ask('Profiler.enable');
  ask('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
}

function introduce(
  { url, functions }: Profiler.ScriptCoverage,
  loader: Loader,
  testFiles: string[],
): Omit<ScriptHits, 'ranges'> | null {
  if (url === '' || url.startsWith('node:') || isDependency(url)) return null;
  const path = url.startsWith('file:') ? fileURLToPath(url) : url;
  // These are never measured, and making a map costs a second compile.
  if (testFiles.includes(path)) return null;
  const compiled = loader.compiled(path) as ScriptHits['compiled'];
  // A test may run other text under the same name, through `node:vm` or Node's own loader.
  if (!compiled || functions[0]?.ranges[0]?.endOffset !== compiled.code.length) return null;
  const hash = createHash('sha1').update(compiled.code);
  return { path, digest: hash.update(compiled.map.mappings).digest('hex'), compiled };
}

/** The counts since the last call. A module is compiled once and evaluated for each file, so its offsets stay. */
export function takeCoverage(loader: Loader, testFiles: string[] = []): ScriptHits[] {
  const { result } = ask<Profiler.TakePreciseCoverageReturnType>('Profiler.takePreciseCoverage');
  return result.flatMap((script) => {
    let subject = known.get(script.scriptId);
    if (subject === undefined) {
      subject = introduce(script, loader, testFiles);
      known.set(script.scriptId, subject && { path: subject.path, digest: subject.digest });
    }
    if (subject === null) return [];
    const ranges: number[] = [];
    for (const fn of script.functions) {
      for (const { startOffset, endOffset, count } of fn.ranges) ranges.push(startOffset, endOffset, count);
    }
    return { ...subject, ranges };
  });
}
