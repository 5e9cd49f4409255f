import { createFileLog, type FileLog } from '../../host/file-log.ts';
import { onFileUse } from '../../host/file-use.ts';
import { writeAll } from '../../host/files.ts';
import { type Access, observeFs } from '../../host/fs-observer.ts';
import { fs, stringifyJson } from '../../host/originals.ts';
import { isDependency } from '../../host/paths.ts';
import { type Recording, SPAWNED_LINE } from '../../protocol/recording.ts';
import type { Settings } from '../../protocol/settings.ts';
import { installHits, takeHits } from './hits.ts';
import { observeSpawns } from './spawns.ts';

interface Loader {
  dependencies(): { loaded: Map<string, string>; resolutions: Recording['resolutions'] };
}

interface Trace {
  hits: Set<number>;
  files: FileLog;
  spawned: boolean;
}

let installed = false;
let journal: string | undefined;
let file = newTrace();

/** What ran once for the whole worker. Every later file depends on it without running it again. */
const lasting = { ...newTrace(), modules: new Map<string, string>(), open: 0 };

function newTrace(): Trace {
  const files = createFileLog((path, access) => announce(stringifyJson([access, path])));
  return { hits: new Set(), files, spawned: false };
}

function openTraces(): Trace[] {
  return lasting.open > 0 ? [file, lasting] : [file];
}

/** Written before the deed, so that the watcher knows whose change it is by the time it sees one. */
function announce(line: string): void {
  if (!journal) return;
  try {
    const fd = fs.openSync(journal, 'a');
    writeAll(fd, `${line}\n`);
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
  if (installed) return;
  installed = true;
  installHits();
  observeFs(noteAccess);
  onFileUse((path, use) => noteAccess(path, use === 'read' ? 'content' : 'write'));
  observeSpawns(() => {
    if (!file.spawned) announce(SPAWNED_LINE);
    for (const trace of openTraces()) trace.spawned = true;
  });
}

export function startRecording(settings: Settings): void {
  installRecording();
  journal = settings.writeJournal;
  gatherHits();
  file = newTrace();
}

/** Brackets the loading of a module that stays loaded, or the set-up of a worker's fixture. */
export function beginLasting(): (loader: Loader, kind: 'module' | 'fixture') => void {
  gatherHits();
  lasting.open++;
  return (loader, kind) => {
    gatherHits();
    lasting.open--;
    // A fixture may close over any module that is loaded by now.
    if (kind === 'fixture') for (const [path, hash] of loader.dependencies().loaded) lasting.modules.set(path, hash);
  };
}

export function finishRecording(loader: Loader): Recording {
  gatherHits();
  const { loaded, resolutions } = loader.dependencies();
  const lastingFiles = lasting.files.observations();
  return {
    modules: [...loaded].filter(([path]) => !isDependency(path)),
    hits: [...new Set([...file.hits, ...lasting.hits])],
    observations: [...file.files.observations(), ...lastingFiles],
    resolutions: resolutions.filter(({ from }) => !isDependency(from)),
    spawned: file.spawned || lasting.spawned,
    keptModules: [],
    held: [...lasting.modules.keys(), ...lastingFiles.map(({ path }) => path)].filter((path) => !isDependency(path)),
  };
}
