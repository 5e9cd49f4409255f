import { dirname, isAbsolute, join, sep } from 'node:path';
import { contentHash } from '../../compile/hash.ts';
import { splitId } from '../../compile/module-code.ts';
import { ancestors } from '../../compile/resolve/file-tree.ts';
import { createFileLog, type FileLog } from '../../host/file-log.ts';
import { onFileUse } from '../../host/file-use.ts';
import { writeAll } from '../../host/files.ts';
import { type Access, observeFs } from '../../host/fs-observer.ts';
import { fs, stringifyJson } from '../../host/originals.ts';
import { isDependency } from '../../host/paths.ts';
import { activeLoader } from '../../modules/active.ts';
import type { Loader } from '../../modules/loader.ts';
import type { Registry } from '../../modules/state.ts';
import type { JournalEntry, Recording } from '../../protocol/recording.ts';
import type { Settings } from '../../protocol/settings.ts';
import { installHits, takeHits } from './hits.ts';
import { observeSpawns } from './spawns.ts';

interface Trace {
  hits: Set<number>;
  files: FileLog;
  spawned: boolean;
}

let journal: string | undefined;
let root = '';
const snapshotted = new Set<string>();
let file = newTrace();

/** What ran once for the whole worker. Every later file depends on it without running it again. */
const lasting = { ...newTrace(), modules: new Map<string, string>(), held: new Set<string>(), open: 0 };

function newTrace(): Trace {
  const files = createFileLog((path, type) => announce({ type, path }));
  return { hits: new Set(), files, spawned: false };
}

function openTraces(): Trace[] {
  return lasting.open > 0 ? [file, lasting] : [file];
}

/** Written before the deed, so that the watcher knows whose change it is by the time it sees one. */
function announce(entry: JournalEntry): void {
  if (!journal) return;
  try {
    const fd = fs.openSync(journal, 'a');
    writeAll(fd, `${stringifyJson(entry)}\n`);
    fs.closeSync(fd);
  } catch {
    // The watcher then takes the write for a save, and its guard against loops ends the reruns.
  }
}

function noteAccess(path: string, access: Access): void {
  for (const trace of openTraces()) trace.files.note(path, access);
}

function gatherHits(): void {
  const ids = takeHits();
  for (const trace of openTraces()) for (const id of ids) trace.hits.add(id);
}

/** Patches the process for good, so it comes before isolation takes note of how things are. */
export function installRecording(): void {
  installHits();
  observeFs(noteAccess);
  onFileUse((path, use) => {
    if (use === 'write') snapshotted.add(path);
    noteAccess(path, use === 'read' ? 'content' : 'write');
  });
  observeSpawns(() => {
    if (!file.spawned) announce({ type: 'spawn' });
    for (const trace of openTraces()) trace.spawned = true;
  });
}

export function startRecording(settings: Settings): void {
  // Isolation takes a module's baseline when it is first required. The compiler would do that with the patches lifted.
  require('node:fs');
  ({ root, writeJournal: journal } = settings);
  gatherHits();
  file = newTrace();
}

function projectModules(loader: Loader, { loaded } = loader.dependencies()): Map<string, string> {
  const { used, graph } = loader.registry();
  const modules = new Map<string, string>();
  for (const { origin, path, code } of [...used, ...graph.kept.keys()]) {
    // The content of an image plays no part. A module that did not compile has no code, and no hash.
    if (origin !== 'project' || !loaded.has(path) || code?.source === null) continue;
    modules.set(path, code ? loaded.get(path) || contentHash(code.source as string) : '');
  }
  return modules;
}

/** Brackets the loading of a module that stays loaded, or the set-up of a worker's fixture. */
export function beginLasting(): (loader: Loader, kind: 'module' | 'fixture') => void {
  gatherHits();
  lasting.open++;
  const usedBefore = activeLoader().registry().used.size;
  return (loader, kind) => {
    gatherHits();
    lasting.open--;
    if (kind !== 'fixture') return;
    announce({ type: 'hold' });
    const modules = projectModules(loader);
    // A fixture may close over any module that is loaded by now. Those that it loaded itself, later files do not load.
    for (const path of modules.keys()) lasting.held.add(path);
    for (const { path } of [...loader.registry().used].slice(usedBefore)) {
      if (modules.has(path)) lasting.modules.set(path, modules.get(path) as string);
    }
  };
}

function reachesOf({ graph, used }: Registry): Recording['reaches'] {
  const reaches: Recording['reaches'] = {};
  for (const { path } of graph.kept.keys()) if (!isDependency(path)) reaches[path] = 'code';
  for (const { id, path } of used) if (splitId(id)[1] !== '') reaches[path] = 'text';
  return reaches;
}

/** The project's own manifests concern every file. Those of a linked package concern the files that load it. */
function noteOuterManifests(modules: Iterable<string>): void {
  const outer = [...modules].filter((path) => !path.startsWith(root + sep)).map((path) => dirname(path));
  for (const folder of new Set(outer.flatMap((start) => [...ancestors(start)]))) {
    if ((root + sep).startsWith(join(folder, sep))) continue;
    for (const name of ['package.json', 'tsconfig.json']) file.files.note(join(folder, name), 'content');
  }
}

export function finishRecording(loader: Loader): Recording {
  gatherHits();
  const dependencies = loader.dependencies();
  const modules = new Map([...lasting.modules, ...projectModules(loader, dependencies)]);
  // Code that the test generated is data like any other that it wrote. An inline snapshot does not make a test file so.
  const isGenerated = (path: string | null): boolean =>
    path !== null && file.files.isOwn(path) && !snapshotted.has(path);
  for (const path of [...modules.keys()].filter(isGenerated)) {
    modules.delete(path);
    file.files.note(path, 'content');
  }
  noteOuterManifests(modules.keys());
  const resolutions = dependencies.resolutions.filter(
    ({ from, to }) => !isDependency(from) && (to === null || isAbsolute(to)) && !isGenerated(from) && !isGenerated(to),
  );
  const lastingFiles = lasting.files.observations();
  const reaches = reachesOf(loader.registry());
  const kept = Object.keys(reaches).filter((path) => reaches[path] === 'code');
  return {
    modules: [...modules],
    hits: [...new Set([...file.hits, ...lasting.hits])],
    observations: [...file.files.observations(), ...lastingFiles],
    resolutions,
    spawned: file.spawned || lasting.spawned,
    reaches,
    held: [...lasting.held, ...kept, ...lastingFiles.map(({ path }) => path)],
  };
}
