import { join } from 'node:path';
import { inspect } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import type { Job, RunConfig } from '../config/run-config.ts';
import { readBytes, writeAtomic } from '../host/files.ts';
import { BUILD_DIGEST } from '../host/installation.ts';
import { digestOf } from '../host/path-state.ts';
import type { Observation } from '../protocol/recording.ts';
import { type FileRecord, modulesOf } from './records.ts';
import type { Versions } from './versions.ts';

/** The last run of a file, which passed. */
export interface Pass {
  path: string;
  record: FileRecord;
  /** Digests of the settings, and of the choice of tests: null for all of them. */
  settings: string;
  selection: string | null;
  /** For a file that started a process: a digest of the whole project. */
  project: string | null;
}

export interface SavedRecords {
  foundation: FileRecord;
  /** What global set-up read. */
  setup: Observation[];
  passes: Map<string, Pass>;
  /** By hash, the text of each module version that a record names. */
  texts: Map<string, string>;
}

const NAME = 'affected';

/** Settings that change how a result is shown or gathered, and not what it is. */
const PRESENTATION = new Set(
  'cacheDir capture coverage detectLeaks fullExplanations fullTrace locals profile record writeJournal update'.split(
    ' ',
  ),
);

/** From before global set-up could change it. */
const START_ENV = { ...process.env };

function settingsDigest({ suite }: Job, { nodeArguments, provide, serial }: RunConfig): string {
  const { TZ, LANG, NODE_ENV, NODE_OPTIONS } = START_ENV;
  const { env, globalValues, environmentOptions, ...own } = suite.settings;
  const relevant = JSON.stringify(own, (key, value: unknown) => (PRESENTATION.has(key) ? undefined : value));
  const users = inspect([env, globalValues, environmentOptions, provide], {
    depth: null,
    maxArrayLength: null,
    maxStringLength: null,
  });
  return digestOf(`${relevant} ${users} ${nodeArguments} ${serial} ${[TZ, LANG, NODE_ENV, NODE_OPTIONS]}`);
}

function selectionDigest({ selection }: Job): string | null {
  const { firstIds: _order, ...choice } = selection;
  return Object.keys(choice).length === 0 ? null : digestOf(JSON.stringify(choice));
}

export function passOf(job: Job, record: FileRecord, config: RunConfig, project: string | null): Pass {
  return { path: job.path, record, settings: settingsDigest(job, config), selection: selectionDigest(job), project };
}

/** Whether the pass was of these tests or more, under these settings. */
export function standsFor(pass: Pass, job: Job, config: RunConfig): boolean {
  return (
    pass.settings === settingsDigest(job, config) &&
    (pass.selection === null || pass.selection === selectionDigest(job))
  );
}

/** Records of another build or another Node, or damaged ones, are as good as none. */
function sealOf(body: Uint8Array): string {
  return `${BUILD_DIGEST} ${process.version} ${digestOf(body)}`;
}

export function readRecords(cacheDir: string): SavedRecords | null {
  try {
    const bytes = readBytes(join(cacheDir, NAME));
    const end = bytes.indexOf('\n');
    const body = bytes.subarray(end + 1);
    return bytes.toString('utf8', 0, end) === sealOf(body) ? (deserialize(body) as SavedRecords) : null;
  } catch {
    return null;
  }
}

export function writeRecords(cacheDir: string, records: Omit<SavedRecords, 'texts'>, versions: Versions): void {
  const modules = modulesOf([records.foundation, ...[...records.passes.values()].map(({ record }) => record)]);
  const hashes = new Set([...modules].map(({ hash }) => hash));
  const body = serialize({ ...records, texts: new Map([...versions.texts].filter(([hash]) => hashes.has(hash))) });
  try {
    writeAtomic(join(cacheDir, NAME), Buffer.concat([Buffer.from(`${sealOf(body)}\n`), body]));
  } catch {
    // The older records are still true of the code that they saw.
  }
}
