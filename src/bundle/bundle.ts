// The bundle command.
import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { LAYOUT } from '../compile/packed/store.ts';
import type { Flags } from '../config/flags.ts';
import { loadConfig } from '../config/load.ts';
import { kindOf } from '../config/project.ts';
import { findRoot } from '../config/root.ts';
import type { RunConfig } from '../config/run-config.ts';
import { writeAtomic } from '../host/files.ts';
import { DIST_DIR, VERSION } from '../host/installation.ts';
import { projectPath } from '../host/paths.ts';
import { readText } from '../host/text.ts';
import { UsageError } from '../protocol/errors.ts';
import { EXIT } from '../protocol/exit-codes.ts';
import { escapeControls } from '../protocol/ids.ts';
import { discover } from '../runner/discover.ts';
import { archive, type Entry } from './archive.ts';
import { type Contents, createContents } from './contents.ts';
import { askedFor } from './data-files.ts';
import { gather } from './gather.ts';
import { type Manifest, portableFlags, refusalOf } from './manifest.ts';
import { runnerFiles } from './runner-files.ts';

const HEADING = '#!/usr/bin/env node\n// Tests bundled by Evergreen';
const LISTED_FILES = 12;

function isBundle(path: string): boolean {
  const [fd, start] = [openSync(path, 'r'), Buffer.alloc(HEADING.length)];
  readSync(fd, start);
  closeSync(fd);
  return start.toString() === HEADING;
}

function outputOf({ output = 'tests.cjs' }: Flags, cwd: string): string {
  const path = resolve(cwd, output);
  if (kindOf(path) === 'folder')
    throw new UsageError(`--output: "${output}" is a folder. Name a file, such as tests.cjs.`);
  if (path.endsWith('.mjs')) throw new UsageError(`--output: a bundle is CommonJS. End its name in .cjs, not .mjs.`);
  return path;
}

/** On the target, arguments are read from the root. */
function fromRoot(target: string, { cwd, root }: RunConfig): string {
  const [, path = '', rest = ''] = /^(.*?)((?:::.*|:\d+(?::\d+)?)?)$/s.exec(target) ?? [];
  const absolute = resolve(cwd, path);
  return existsSync(absolute) || path.includes('*') ? (projectPath(root, absolute) || '.') + rest : target;
}

function manifestOf(config: RunConfig, flags: Flags, base: string): Manifest {
  const { root, cwd, targets } = config;
  const portable = { ...portableFlags(flags, cwd), targets: targets.map((target) => fromRoot(target, config)) };
  // With nothing to mark the root, a search for it on the target would go on beyond the bundle.
  if (root === cwd && !findRoot(cwd)) portable.root = '.';
  return { root: projectPath(base, root), cwd: projectPath(base, cwd), flags: portable };
}

async function bundleText(contents: Contents, config: RunConfig, flags: Flags): Promise<string> {
  const base = contents.set.base();
  const json = (name: string, value: object): Entry => ({
    kind: 'file',
    name,
    bytes: Buffer.from(JSON.stringify(value)),
  });
  const packed = archive([
    // Whatever lies above the temporary folder must not pass for the project's own.
    json('package.json', {}),
    json('tsconfig.json', {}),
    json(LAYOUT.manifest, manifestOf(config, flags, base)),
    ...(await runnerFiles()),
    ...contents.set.entries(LAYOUT.files),
    ...contents.precompiled.entries(base),
  ]);
  const launcher = readText(join(DIST_DIR, 'launcher.js'));
  const start = `module.exports.launch("${LAYOUT.runner}/bin/evergreen.js", "${packed.toString('base64')}");`;
  return `${HEADING} ${VERSION}. Run this file with Node; --help lists the arguments.\n${launcher}${start}\n`;
}

function say(stream: NodeJS.WriteStream, line: string): void {
  stream.write(`${escapeControls(line)}\n`);
}

function tellGuessed({ guessed, set, done, root }: Contents): void {
  const data = [...guessed].filter((path) => set.files.has(path) && !done.has(`imported ${path}`));
  const names = data.map((path) => projectPath(root, path)).toSorted();
  const more = names.length > LISTED_FILES ? `, and ${names.length - LISTED_FILES} more` : '';
  if (names.length > 0)
    say(process.stdout, `packed since the code names them: ${names.slice(0, LISTED_FILES).join(', ')}${more}`);
}

export async function bundleCommand(given: RunConfig, flags: Flags): Promise<number> {
  const refusal = refusalOf(flags);
  if (refusal) throw new UsageError(refusal);
  const { root, cwd } = given;
  const output = outputOf(flags, cwd);
  const shown = projectPath(cwd, output);
  if (kindOf(output) === 'file' && !isBundle(output) && flags.output === undefined) {
    throw new UsageError(`${shown} is there already, and is no bundle. Name the file to write with -o.`);
  }
  const extras = (flags.pack ?? []).flatMap((pattern) => askedFor(pattern, cwd));
  // The config's reporters, which --reporter hides, have the templates and may be asked for on the target.
  const hidden = flags.reporters ? await loadConfig({ cwd, flags: { ...flags, reporters: undefined } }) : undefined;
  const config = { ...given, reporters: [...given.reporters, ...(hidden?.reporters ?? [])] };
  const jobs = (await discover(config)).filter(({ path }) => path !== output || !isBundle(path));
  if (jobs.length === 0) {
    say(process.stderr, 'error: no test file was found, so there is nothing to bundle.');
    return EXIT.noTests;
  }

  const contents = createContents(root, kindOf(output) === 'file' && isBundle(output) ? output : '');
  // A suite's entries are checked against the files on the target too, so it goes whole, whatever the arguments choose.
  const suites = config.targets.length > 0 ? config.suites.filter(({ search }) => search.scope) : [];
  if (suites.length > 0) jobs.push(...(await discover({ ...config, suites, targets: [], passWithNoTests: true })));
  await gather(contents, config, jobs, extras);
  if (contents.set.files.has(output)) throw new UsageError(`--output: the tests need ${shown}. Name another file.`);
  const text = await bundleText(contents, config, flags);
  try {
    writeAtomic(output, text);
  } catch (error) {
    throw new UsageError(`${shown} could not be written: ${(error as Error).message}`);
  }

  if (config.coverage) contents.warnings.add('the config asks for coverage, which a bundle does not measure.');
  for (const warning of [...config.warnings, ...contents.warnings]) say(process.stderr, `warning: ${warning}`);
  tellGuessed(contents);
  const count = new Set(jobs.map(({ path }) => path)).size;
  const holds = `${count} test file${count === 1 ? '' : 's'}, ${contents.set.files.size} files in all`;
  say(process.stdout, `wrote ${shown} (${(text.length / 1e6).toFixed(1)} MB): ${holds}. Run it with: node ${shown}`);
  return EXIT.ok;
}
