import type { Flags } from '../config/flags.ts';
import { likelyMeant } from '../config/suggest.ts';
import { UsageError } from '../protocol/errors.ts';
import { type Flag, FLAG_GROUPS } from './flag-table.ts';

export const COMMANDS = ['run', 'watch', 'list', 'bisect', 'report', 'merge', 'bundle', 'help'] as const;
export type Command = (typeof COMMANDS)[number];

export interface Invocation {
  /** Null when none was typed. */
  command: Command | null;
  operands: string[];
  flags: Flags;
}

const FLAGS = new Map<string, Flag>();
for (const flag of Object.values(FLAG_GROUPS).flat()) {
  for (const name of flag.names.split(/[ |]+/)) FLAGS.set(name, flag);
}

/** `--testTimeout` and `--coverage.include` are `--test-timeout` and `--coverage-include`. */
function kebab(name: string): string {
  return name.replace(/(?<=[a-z])[A-Z]/g, (letter) => `-${letter.toLowerCase()}`).replaceAll('.', '-');
}

function unknownFlag(typed: string): UsageError {
  const meant = likelyMeant(
    typed,
    [...FLAGS.keys()].filter((name) => name.startsWith('--')),
  );
  const advice = meant ? `Did you mean ${meant}?` : 'See evergreen --help.';
  return new UsageError(`unknown flag ${typed}. ${advice}`);
}

function looksLikeFlag(argument: string): boolean {
  return /^-(-|[a-z])/i.test(argument);
}

export function parseArguments(argv: readonly string[]): Invocation {
  const rest = argv.toReversed();
  const flags: Flags = {};
  const operands: string[] = [];
  let command: Command | null = null;

  function valueOf(flag: Flag, typed: string): string {
    if (flag.value === undefined) return /^(true|false)$/.test(rest.at(-1) ?? '') ? (rest.pop() as string) : 'true';
    const next = rest.at(-1);
    if (next !== undefined && !looksLikeFlag(next) && (flag.optional?.takes(next) ?? true)) return rest.pop() as string;
    if (flag.optional) return flag.optional.otherwise;
    throw new UsageError(`${typed} needs a value: ${typed} ${flag.value}`);
  }

  function apply(flag: Flag, typed: string, attached?: string): void {
    const value = attached ?? valueOf(flag, typed);
    try {
      for (const [key, given] of Object.entries(flag.read(value, flags))) {
        const earlier = flags[key as keyof Flags];
        Object.assign(flags, { [key]: Array.isArray(earlier) ? earlier.concat(given) : given });
      }
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(`${typed}: ${error.message}`) : error;
    }
  }

  function longFlag(argument: string): void {
    const [typed, attached] = argument.split(/=(.*)/s) as [string, string?];
    const name = kebab(typed);
    const flag = FLAGS.get(name);
    if (flag) return apply(flag, typed, attached);
    const metric = /^--coverage-thresholds?-(.+)/.exec(name)?.[1];
    if (metric)
      return apply(FLAGS.get('--coverage-threshold') as Flag, typed, `${metric}=${attached ?? rest.pop() ?? ''}`);
    const negated = name.startsWith('--no-') && attached === undefined && FLAGS.get(`--${name.slice(5)}`);
    if (!negated || (negated.value !== undefined && !negated.optional)) throw unknownFlag(typed);
    apply(negated, typed, 'false');
  }

  function shortFlags(argument: string): void {
    const long = `-${argument.split('=')[0]}`;
    if (long.length > 4 && FLAGS.has(kebab(long)))
      throw new UsageError(`unknown flag ${long.slice(1)}. Did you mean ${long}?`);
    for (let at = 1; at < argument.length; at++) {
      const typed = `-${argument[at]}`;
      const flag = FLAGS.get(typed);
      if (!flag) throw unknownFlag(argument);
      const attached = argument.slice(at + 1);
      if (flag.value !== undefined) return apply(flag, typed, attached ? attached.replace(/^=/, '') : undefined);
      apply(flag, typed, 'true');
    }
  }

  for (let argument = rest.pop(); argument !== undefined; argument = rest.pop()) {
    if (argument === '--') operands.push(...rest.splice(0).toReversed());
    else if (argument.startsWith('--')) longFlag(argument);
    else if (/^-./.test(argument)) shortFlags(argument);
    else if (!command && operands.length === 0 && COMMANDS.includes(argument as Command)) command = argument as Command;
    else operands.push(argument);
  }
  return { command, operands, flags };
}
