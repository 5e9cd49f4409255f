import { resolve, sep } from 'node:path';
import { readText } from '../../host/text.ts';
import { MOCHA_INTERFACES } from '../../protocol/dialects.ts';
import { UsageError } from '../../protocol/errors.ts';
import type { Selection } from '../../protocol/selection.ts';
import { TERMINAL_STYLES } from '../entries.ts';
import type { Flags } from '../flags.ts';
import type { Layer, SuiteLayer } from '../layer.ts';
import { escapePattern, slashedPattern, toPattern } from '../patterns.ts';
import { kindOf } from '../project.ts';
import { asTimeout, parseDuration, parseWorkers } from '../quantities.ts';
import { babelJsx } from './babel.ts';
import { MOCHA_COMMAND, readMochaSources } from './mocha-sources.ts';
import { type Options, optionsOf, type Reading } from './options.ts';
import { scriptVariables } from './script.ts';

/** Hooks that compile, map stacks or resolve tsconfig paths, all of which the loader does itself. */
export const COMPILER: RegExp =
  /(?:^|node_modules\/)(ts-node|tsx|ts-mocha|esm|tsm|jiti|sucrase|esbuild-register|esbuild-runner|babel-register|babel-core|@babel\/register|@swc\/register|@swc-node\/register|@esbuild-kit\/\w+-loader|tsconfig-paths|source-map-support)(?:$|\/)/;

/** A local file that does nothing but set up one of those. */
const COMPILER_SHIM = /^\s*require\(["'](ts-node|@babel\/register|babel-register)["']\)(?:\.register)?\([^()]*\);?\s*$/;

function timeoutOf(mocha: Options): number {
  const value = mocha.any('timeout') ?? 2000;
  const milliseconds = value === false ? 0 : parseDuration(String(value));
  if (milliseconds === undefined)
    throw new UsageError(`${mocha.place('timeout')()} must be milliseconds, or a time such as "2s".`);
  return asTimeout(milliseconds);
}

/** Node's own options, from `node-option` and from keys of their own, each as a name and a value. */
function nodeOptionsOf(mocha: Options): [string, string?][] {
  const listed = (mocha.texts('node-option') ?? []).map(
    (option) => option.replace(/^--/, '').split(/[= ](.*)/s) as [string, string?],
  );
  const isNodes = (key: string): boolean =>
    !/^(require|watch|inspect.*)$/.test(key) && (key === 'expose-gc' || process.allowedNodeEnvironmentFlags.has(key));
  const keyed = Object.keys(mocha.file.value as object)
    .filter(isNodes)
    .flatMap((key) =>
      [mocha.any(key)]
        .flat()
        .flatMap((value): [string, string?][] =>
          value === false ? [] : [value === true ? [key] : [key, String(value)]],
        ),
    );
  return [...listed, ...keyed];
}

function searchOf(mocha: Options, root: string, flags: Flags, preloaded: string[]): SuiteLayer['search'] {
  const listed = mocha.texts('extension')?.flatMap((list) => list.split(',')) ?? ['js', 'cjs', 'mjs'];
  const extensions = listed.map((extension) => extension.trim().replace(/^\./, ''));
  const recursive = [mocha.flag('recursive'), flags.recursive].some(Boolean);
  const withExtension = (spec: string): string[] =>
    kindOf(resolve(root, spec)) || /[*?[{]/.test(spec) ? [spec] : extensions.map((ending) => `${spec}.${ending}`);
  return {
    include: (mocha.texts('spec') ?? ['test']).flatMap(withExtension),
    exclude: mocha.texts('ignore'),
    ignoring: preloaded.map((path) => toPattern(`^${escapePattern(path.replaceAll(sep, '/'))}$`)),
    inFolder: extensions.map((extension) => `${recursive ? '**/' : ''}*.${extension}`),
    order: mocha.flag('sort') ? 'path' : 'found',
    gitignore: false,
  };
}

function fullNameOf(mocha: Options): Selection['fullName'] {
  const [grep, fgrep, invert] = [mocha.any('grep'), mocha.text('fgrep'), mocha.flag('invert')];
  if (!grep) return fgrep ? { ...toPattern(escapePattern(fgrep)), invert } : undefined;
  const { source, flags } = grep instanceof RegExp ? toPattern(grep) : slashedPattern(String(grep));
  return { ...mocha.pattern('grep', source), flags, invert };
}

export async function readMocha(path: string | undefined, reading: Reading, flags: Flags): Promise<Layer> {
  const { project } = reading;
  const mocha = optionsOf(await readMochaSources(path, reading), reading);
  const modules = (key: string, names: string[]): string[] =>
    names.flatMap((name) => {
      const compiler = COMPILER.exec(name)?.[1];
      const found = compiler ? [] : [project.findModule(name, project.root, mocha.place(key))];
      const replaced = compiler ?? COMPILER_SHIM.exec(readText(found[0] as string))?.[1];
      if (replaced) reading.replaced.add(replaced);
      // A file that only starts a compiler is not run, but its text has decided that.
      if (replaced && found[0]) project.sources.add(found[0]);
      return replaced ? [] : found;
    });

  const nodeOptions = nodeOptionsOf(mocha);
  const valuesOf = (names: RegExp): string[] =>
    nodeOptions.flatMap(([name, value]) => (names.test(name) && value ? value : []));
  for (const loader of valuesOf(/^(experimental-)?loader$/)) {
    if (COMPILER.test(loader)) modules('loader', [loader]);
    else mocha.refuse('loader', loader);
  }
  const required = modules('require', [
    ...valuesOf(/^(import|require)$/),
    ...(mocha.texts('require') ?? []),
    ...(flags.setupFiles ?? []),
  ]);
  const setupFiles = [...new Set([...required, ...modules('file', mocha.texts('file') ?? [])])];
  const passedOn = nodeOptions.filter(
    ([name]) => !/loader$|^(import|require|conditions)$|specifier-resolution$|-types$/.test(name),
  );

  const ui = mocha.text('ui') ?? 'bdd';
  const known = MOCHA_INTERFACES.find((name) => name === ui);
  if (!known) mocha.refuse('ui', ui);
  const reporter = mocha.text('reporter');
  if (reporter && !TERMINAL_STYLES.has(reporter)) mocha.refuse('reporter', reporter);
  const [parallel, jobs, forbidOnly] = [
    mocha.flag('parallel') || flags.parallel,
    mocha.any('jobs'),
    mocha.flag('forbid-only'),
  ];
  const compiled = [...reading.replaced].some((name) => name !== 'source-map-support');
  mocha.accept('exit diff config package $schema');
  const layer: Layer = {
    shared: {
      search: searchOf(mocha, project.root, flags, setupFiles),
      rules: {
        mocha: { ui: known ?? 'bdd', delay: mocha.flag('delay') ?? false },
        strayOnly: forbidOnly ? 'fail' : undefined,
        defaultImport: compiled ? 'jest' : undefined,
      },
      modules: { conditions: valuesOf(/^conditions$/), jsx: babelJsx(project.root, reading) },
      settings: {
        timeout: timeoutOf(mocha),
        retry: Number(mocha.any('retries')) || undefined,
        allowOnly: forbidOnly ? false : undefined,
        setupFiles,
        lateDefinitions: true,
        // Mocha leaves NODE_ENV as it finds it.
        env: { NODE_ENV: process.env.NODE_ENV ?? null, ...scriptVariables(project.root, MOCHA_COMMAND) },
      },
    },
    terminal: { fullTrace: mocha.flag('full-trace'), color: mocha.flag('color') === false ? 'never' : undefined },
    run: {
      serial: !parallel,
      workers: parallel ? parseWorkers(String(jobs)) : 1,
      nodeArguments: passedOn.map(([name, value]) => (value === undefined ? `--${name}` : `--${name}=${value}`)),
      globalSetup: required
        .filter((file) => /mochaGlobal(Setup|Teardown)/.test(readText(file)))
        .map((file) => ({ path: file, style: 'mocha' })),
      fullName: fullNameOf(mocha),
      maxFail: mocha.flag('bail') ? 1 : undefined,
    },
  };
  mocha.finish();
  return layer;
}
