// Packs modules with all that they import, compiled under one set of settings, without running any of them.
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { parseSync } from 'oxc-parser';
import { splitId, type ModuleCode, type RequestKind } from '../compile/module-code.ts';
import { placeAt } from '../compile/place.ts';
import { ancestors } from '../compile/resolve/file-tree.ts';
import { splitPackage } from '../compile/resolve/node-rules.ts';
import { isRelative } from '../compile/resolve/resolver.ts';
import { isScript } from '../config/search.ts';
import { isDependency, projectPath } from '../host/paths.ts';
import { SourceError } from '../protocol/errors.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import { type Contents, isFirst, packFile, packPackageLink, packSurroundings, packWholePackage } from './contents.ts';
import { filesAt, matchedByImportGlob, namedBy, USES_FILES } from './data-files.ts';
import { isWithin } from './file-set.ts';
import { type Mentions, mentionsIn } from './mentions.ts';
import { filesOfPackage, packageOf } from './packages.ts';

export interface ModuleWalk {
  /** Modules that will be loaded. */
  need(paths: string[]): void;
  /** Files that may be loaded or read. What is wrong with them is not worth a warning. */
  offer(paths: string[]): void;
  /** The file behind a package's name, or a path from `folder`. */
  find(specifier: string, folder: string): string | undefined;
}

/** Each step is one module, and whether a run is sure to load it. */
type Step = [id: string, needed: boolean];

export function createModuleWalk(
  contents: Contents,
  settings: ModuleSettings,
  isProvided: (specifier: string) => boolean,
): ModuleWalk {
  const { root, precompiled, warnings } = contents;
  const { source, compile } = precompiled.compilerFor(settings);
  const visited = new Map<string, boolean>();
  const pending: Step[] = [];
  const shown = (path: string): string => projectPath(root, path);

  function locate(specifier: string, from: string, kind: RequestKind): string | undefined {
    const id = source.resolve(specifier, from, kind);
    if (id === undefined || !isAbsolute(id)) return id?.startsWith('data:') ? id : undefined;
    // An id is a real path. The links that led to it must be there on the target too.
    if (isRelative(specifier)) {
      const written = resolve(dirname(from), specifier);
      for (const path of [dirname(written), written, join(written, 'package.json')]) packFile(contents, path);
    } else {
      const [name, inside] = splitPackage(specifier);
      const folder = packPackageLink(contents, name, dirname(from));
      if (folder) contents.set.add(join(folder, inside, 'package.json'));
    }
    return id;
  }

  function offerAll(paths: string[]): void {
    for (const path of paths) {
      const real = packFile(contents, path);
      if (real && isScript(real) && !/\.d\.[cm]?ts$/.test(real) && contents.set.files.has(real))
        pending.push([real, false]);
    }
  }

  function scan({ path, source: text, code, format }: ModuleCode): Mentions {
    const options = /\.[cm]?js$/.test(path) || !isScript(path) ? { lang: 'jsx' as const } : {};
    const { program } = parseSync(isAbsolute(path) ? path : 'data.js', text ?? '', options);
    if (isAbsolute(path) && !isDependency(path) && isFirst(contents, 'tree', path)) precompiled.keepTree(path, program);
    const mentions = mentionsIn(program);
    // A Jest transformer may add requires of its own.
    if (format === 'commonjs' && code !== text && settings.transforms.some((rule) => rule.module !== null)) {
      mentions.requests.push(...mentionsIn(parseSync('code.cjs', code).program).requests);
    }
    return mentions;
  }

  function lookAroundPackage({ path, source: text }: ModuleCode, { computed }: Mentions, needed: boolean): void {
    const { name, folder } = packageOf(path) as { name: string; folder: string };
    if (isFirst(contents, 'package', folder)) {
      packPackageLink(contents, name, root);
      for (const file of filesOfPackage(folder)) if (file.endsWith('.node')) packFile(contents, file);
    }
    if (needed && computed.length > 0) {
      warnings.add(
        `the package ${name} computes what it imports. All its own files are packed, which may not be enough.`,
      );
      if (isFirst(contents, 'computing', folder)) offerAll(filesOfPackage(folder));
      packWholePackage(contents, folder, true);
    } else if (/\b(?:__dirname|import\.meta\.(?:url|dirname))\b/.test(text ?? '')) {
      packWholePackage(contents, folder, false);
    }
  }

  function lookAroundProject({ path, source: text }: ModuleCode, mentions: Mentions, needed: boolean): void {
    for (const offset of needed ? mentions.computed : []) {
      const place = `${shown(path)}:${placeAt(path, text ?? '', offset).line}`;
      warnings.add(`${place}: a computed import cannot be followed. Add the files that it may load with --pack.`);
    }
    for (const patterns of mentions.globs) offerAll(matchedByImportGlob(path, patterns, root));
    const folders = [...ancestors(dirname(path))].filter((folder) => isWithin(root, folder));
    for (const folder of [dirname(path), ...folders, ...settings.mockRoots.flatMap((at) => [at, join(at, 'src')])]) {
      if (!visited.has(join(folder, '__mocks__'))) offerAll(filesAt(join(folder, '__mocks__')));
      visited.set(join(folder, '__mocks__'), true);
    }
    if (!needed || !(mentions.computed.length > 0 || USES_FILES.test(text ?? ''))) return;
    const named = namedBy(path, mentions.paths, root);
    for (const file of named) if (!contents.set.files.has(file)) contents.guessed.add(file);
    offerAll(named);
  }

  function follow(module: ModuleCode, needed: boolean): void {
    const { path } = module;
    const mentions = scan(module);
    const imports = module.format === 'esm' ? module.links.requests : [];
    const requests = imports.map(({ specifier }) => ({ specifier, kind: 'import' as RequestKind, optional: false }));
    const mocked = new Set(mentions.requests.filter(({ optional }) => optional).map(({ specifier }) => specifier));
    for (const { specifier, kind } of [...requests, ...mentions.requests]) {
      if (isProvided(specifier) || isBuiltin(specifier)) continue;
      const id = locate(specifier, isAbsolute(path) ? path : join(root, 'module'), kind);
      if (id !== undefined) pending.push([id, needed]);
      // Packages try for others that are not installed as a matter of course.
      else if (needed && !mocked.has(specifier) && !isDependency(path)) {
        warnings.add(`${shown(path)} imports '${specifier}', which was not found.`);
      }
    }
    if (isAbsolute(path)) (packageOf(path) ? lookAroundPackage : lookAroundProject)(module, mentions, needed);
  }

  function visit([id, needed]: Step): void {
    if (visited.get(id) === true || visited.get(id) === needed) return;
    visited.set(id, needed);
    const [path] = splitId(id);
    if (isAbsolute(path)) {
      if (!packFile(contents, path)) return;
      packSurroundings(contents, dirname(path));
    }
    if (needed) contents.done.add(`imported ${path}`);
    try {
      const module = compile(id);
      if (module.format === 'esm' || module.format === 'commonjs') follow(module, needed);
      else if (module.format === 'external') packWholePackage(contents, packageOf(path)?.folder ?? dirname(path), true);
    } catch (error) {
      const place = error instanceof SourceError ? `${shown(error.place.path)}:${error.place.line}` : shown(path);
      if (needed)
        warnings.add(`${place} does not compile, and will not load on the target: ${(error as Error).message}`);
    }
  }

  function drain(): void {
    for (let step = pending.pop(); step; step = pending.pop()) visit(step);
  }

  return {
    need(paths) {
      for (const path of paths) pending.push([packFile(contents, path) ?? path, true]);
      drain();
    },
    offer(paths) {
      offerAll(paths);
      drain();
    },
    find: (specifier, folder) => locate(specifier, join(folder, 'package.json'), 'import'),
  };
}
