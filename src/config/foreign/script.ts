import { parseArgsStringToArgv } from 'string-argv';
import { readManifest } from './detect.ts';

/** The words on either side of a runner's name in `npm test`, also by way of other scripts. */
function scriptCall(root: string, command: RegExp): { before: string[]; after: string[] } | undefined {
  const { scripts = {} } = readManifest(root);
  const names = new Set(['test']);
  for (const name of names) {
    for (const part of String(scripts[name] ?? '').split(/\s(?:&&|\|\|?|;)\s|;\s/)) {
      const words = parseArgsStringToArgv(part);
      const at = words.findIndex((word) => command.test(word.split('/').at(-1) as string));
      const delegates = /^(npm|pnpm|yarn|run-s|run-p|npm-run-all)$/.test(words[0] ?? '');
      const called = delegates ? words.filter((word) => Object.hasOwn(scripts, word)) : [];
      const unquoted = words.map((word) => word.replace(/^([\w-]+=)(["'])(.*)\2$/, '$1$3'));
      if (at >= 0 && called.length === 0) return { before: unquoted.slice(0, at), after: unquoted.slice(at + 1) };
      for (const next of called) names.add(next);
    }
  }
  return undefined;
}

export function scriptArguments(root: string, command: RegExp): string[] | undefined {
  return scriptCall(root, command)?.after;
}

/** The `NAME=value` words before the runner's name, but for those that need a shell. */
export function scriptVariables(root: string, command: RegExp): Record<string, string> {
  const assignments = (scriptCall(root, command)?.before ?? []).map((word) => /^(\w+)=([^$`]*)$/.exec(word));
  return Object.fromEntries(assignments.flatMap((match) => (match ? [match.slice(1)] : [])));
}

/** The file that `npm test` names with `--config`. */
export function scriptedConfig(root: string, runner: string): string | undefined {
  const words =
    scriptArguments(root, new RegExp(`^${runner}(\\.js)?$`))?.flatMap((word) => word.split(/(?<=^--config)=/)) ?? [];
  const at = words.findIndex((word) => word === '--config' || (word === '-c' && runner !== 'mocha'));
  return at < 0 ? undefined : words[at + 1];
}
