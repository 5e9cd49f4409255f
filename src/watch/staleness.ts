import { dirname } from 'node:path';
import { splitId } from '../compile/module-code.ts';
import { createResolver, type Resolver } from '../compile/resolve/resolver.ts';
import { MISSING, pathState } from '../host/path-state.ts';
import type { Observation, Reach, Resolution } from '../protocol/recording.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import type { Cause } from './causes.ts';
import type { Change } from './folder-watcher.ts';
import type { FileRecord, ModuleVersion } from './records.ts';
import type { ModuleChange, Versions } from './versions.ts';

export type Check = (record: FileRecord, reach: Reach, settings: ModuleSettings) => Cause[];

function remembered<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as Value;
  };
}

export function causeOf(path: string, change: ModuleChange): Cause | null {
  if (change.kind === 'same') return null;
  if (change.kind !== 'functions') return { path, kind: change.kind };
  return { path, kind: 'functions', names: change.functions.map(({ name }) => name) };
}

function moduleCause({ path }: ModuleVersion, change: ModuleChange, record: FileRecord, least: Reach): Cause | null {
  const reach = least === 'text' ? least : (record.reaches[path] ?? least);
  if (change.kind === 'cosmetic' && reach !== 'text') return null;
  if (change.kind !== 'functions' || reach !== 'executed') return causeOf(path, change);
  const functions = change.functions.filter(({ id }) => record.hits.includes(id));
  return functions.length > 0 ? causeOf(path, { kind: 'functions', functions }) : null;
}

function observationCause({ path, aspect, state }: Observation): Cause | null {
  const now = pathState(path, aspect);
  if (now === state) return null;
  return { path, kind: now === MISSING ? 'deleted' : state === MISSING ? 'created' : 'changed' };
}

function resolveAgain({ from, specifier, kind }: Resolution, resolver: Resolver): string | null {
  try {
    const id = resolver.resolve(specifier, from, kind);
    return id === undefined ? null : splitId(id)[0];
  } catch {
    return null;
  }
}

function resolutionCause(resolution: Resolution, resolver: Resolver): Cause | null {
  const { from, to } = resolution;
  const now = resolveAgain(resolution, resolver);
  if (now === to) return null;
  if (to !== null && pathState(to, 'presence') === MISSING) return { path: to, kind: 'deleted' };
  return now === null ? { path: from, kind: 'changed' } : { path: now, kind: 'created' };
}

/**
 * Gives the ways in which a record no longer fits the disk. With `changes`, only those paths are looked at. What many
 * records share is worked out once, so a check serves for one moment only.
 */
export function createCheck(versions: Versions, changes?: Change[]): Check {
  const reshaped = changes?.filter(({ kind }) => kind !== 'changed');
  const touched =
    changes && new Set([...changes.map(({ path }) => path), ...(reshaped ?? []).map(({ path }) => dirname(path))]);
  const observed = remembered(observationCause);
  const judges = remembered((settings: ModuleSettings) => {
    const resolver = createResolver(settings);
    return {
      compare: remembered((module: ModuleVersion) => versions.compare(module, settings)),
      resolved: remembered((resolution: Resolution) => resolutionCause(resolution, resolver)),
    };
  });

  return (record, reach, settings) => {
    const { compare, resolved } = judges(settings);
    const causes: (Cause | null)[] = [];
    for (const module of record.modules) {
      if (touched?.has(module.path) ?? versions.current(module.path) !== module.hash) {
        causes.push(moduleCause(module, compare(module), record, reach));
      }
    }
    for (const observation of record.observations)
      if (touched?.has(observation.path) ?? true) causes.push(observed(observation));
    if (reshaped?.length !== 0) for (const resolution of record.resolutions) causes.push(resolved(resolution));
    return causes.filter((cause) => cause !== null);
  };
}
