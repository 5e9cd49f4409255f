// Mocha takes the same options from its rc file, from package.json and from its command line.
import { basename, dirname, join } from 'node:path';
import { parseArgsStringToArgv } from 'string-argv';
import { readText } from '../../host/text.ts';
import { UsageError } from '../../protocol/errors.ts';
import { type ConfigFile, readConfigFile, section } from '../config-file.ts';
import { isRecord, listOf } from '../entries.ts';
import { kindOf } from '../project.ts';
import { readManifest } from './detect.ts';
import type { Reading } from './options.ts';
import { scriptArguments, scriptVariables } from './script.ts';

type Values = Record<string, unknown>;

export const MOCHA_COMMAND = /^(_|ts-)?mocha(\.js)?$/;

const ALIASES = new Map(
  Object.entries({
    _: 'spec',
    A: 'async-only',
    b: 'bail',
    c: 'color',
    colors: 'color',
    exclude: 'ignore',
    f: 'fgrep',
    g: 'grep',
    globals: 'global',
    i: 'invert',
    j: 'jobs',
    n: 'node-option',
    O: 'reporter-option',
    p: 'parallel',
    R: 'reporter',
    r: 'require',
    'reporter-options': 'reporter-option',
    S: 'sort',
    s: 'slow',
    t: 'timeout',
    timeouts: 'timeout',
    u: 'ui',
    w: 'watch',
    'experimental-loader': 'loader',
  }),
);

const LISTS = /^(spec|require|file|ignore|extension|node-option|loader|import|conditions)$/;
const VALUED =
  /^(config|package|opts|f?grep|reporter(-option)?|ui|slow|timeout|retries|jobs|global|compilers|watch-(files|ignore|extensions))$/;

function canonical(key: string): string {
  const kebab = key.replace(/(?<=[a-z])[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return ALIASES.get(kebab) ?? kebab;
}

/** Earlier entries win, and lists are joined. */
function combine(entries: [string, unknown][]): Values {
  const values: Values = {};
  for (const [given, value] of entries) {
    const negated = given.startsWith('no-') && value === true && given !== 'no-warnings';
    const key = canonical(negated ? given.slice(3) : given);
    if (LISTS.test(key)) values[key] = [...listOf(values[key]), ...listOf(value)];
    else values[key] ??= negated ? false : value;
  }
  return values;
}

function parseFlags(words: string[]): Values {
  const entries: [string, unknown][] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at] as string;
    const [, name, attached] = /^--?([^=-][^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    if (/^\d?>/.test(word)) break;
    if (name === undefined) entries.push(['spec', word === '--' ? [] : word]);
    else if (LISTS.test(canonical(name)) || VALUED.test(canonical(name))) entries.push([name, attached ?? words[++at]]);
    else entries.push([name, attached === 'false' ? false : (attached ?? true)]);
  }
  return combine(entries);
}

async function readRc(path: string, reading: Reading, seen: string[] = []): Promise<ConfigFile[]> {
  const whole = await readConfigFile(path, reading.project);
  const file = basename(path) === 'package.json' ? section(whole, 'mocha') : whole;
  if (!isRecord(file.value ?? {})) throw new UsageError(`${file.place([])}: the config must be an object.`);
  const { extends: parent, ...value } = (file.value ?? {}) as Values;
  if (typeof parent !== 'string') return [file];
  const parentPath = reading.project.findModule(parent, dirname(path), () => `${file.place(['extends'])}: extends`);
  if (seen.includes(parentPath)) throw new UsageError(`${file.place(['extends'])}: this config extends itself.`);
  return [{ ...file, value }, ...(await readRc(parentPath, reading, [...seen, path]))];
}

/** All of Mocha's sources as one config, under its long option names. */
export async function readMochaSources(path: string | undefined, reading: Reading): Promise<ConfigFile> {
  const { root, sources } = reading.project;
  const manifest = join(root, 'package.json');
  const files = path ? await readRc(path, reading) : [];
  if (path !== manifest && readManifest(root).mocha) files.push(...(await readRc(manifest, reading)));
  const entriesOf = ({ value }: ConfigFile): [string, unknown][] => Object.entries(value ?? {});
  const fromWords = (words: string[], place: string): ConfigFile => ({
    path: null,
    value: parseFlags(words),
    place: () => place,
  });

  // Where an rc file says which files are tests, it is taken as the whole story.
  const told = path !== undefined && path !== manifest && 'spec' in combine(files.flatMap(entriesOf));
  const script = told ? undefined : scriptArguments(root, MOCHA_COMMAND);
  const variable = scriptVariables(root, MOCHA_COMMAND).MOCHA_OPTIONS ?? process.env.MOCHA_OPTIONS;
  if (variable) files.unshift(fromWords(parseArgsStringToArgv(variable), 'MOCHA_OPTIONS'));
  if (script) files.unshift(fromWords(script, 'the test script of package.json'));
  const opts = join(root, 'test', 'mocha.opts');
  if (reading.major < 8 && kindOf(opts)) {
    sources.add(opts);
    files.push(fromWords(parseArgsStringToArgv(readText(opts).replace(/^#.*$/gm, '')), 'test/mocha.opts'));
  }
  const place: ConfigFile['place'] = ([key]) => {
    const spelling = (file: ConfigFile): string | undefined =>
      entriesOf(file).find(([given]) => canonical(given) === key)?.[0];
    const holder = files.find(spelling);
    return holder?.place([spelling(holder) as string]) ?? 'Mocha';
  };
  return { path: path ?? null, value: combine(files.flatMap(entriesOf)), place };
}
