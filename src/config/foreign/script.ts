import { parseArgsStringToArgv } from 'string-argv';
import { readManifest } from './detect.ts';

/** The arguments that `npm test` gives to a runner, also by way of other scripts. */
export function scriptArguments(root: string, command: RegExp): string[] | undefined {
  const { scripts = {} } = readManifest(root);
  const names = new Set(['test']);
  for (const name of names) {
    for (const part of String(scripts[name] ?? '').split(/\s(?:&&|\|\|?|;)\s|;\s/)) {
      const words = parseArgsStringToArgv(part);
      const at = words.findIndex((word) => command.test(word.split('/').at(-1) as string));
      const delegates = /^(npm|pnpm|yarn|run-s|run-p|npm-run-all)$/.test(words[0] ?? '');
      const called = delegates ? words.filter((word) => Object.hasOwn(scripts, word)) : [];
      if (at >= 0 && called.length === 0)
        return words.slice(at + 1).map((word) => word.replace(/^(--[\w-]+=)(["'])(.*)\2$/, '$1$3'));
      for (const next of called) names.add(next);
    }
  }
  return undefined;
}

/** The file that `npm test` names with `--config`. */
export function scriptedConfig(root: string, runner: string): string | undefined {
  const words =
    scriptArguments(root, new RegExp(`^${runner}(\\.js)?$`))?.flatMap((word) => word.split(/(?<=^--config)=/)) ?? [];
  const at = words.findIndex((word) => word === '--config' || (word === '-c' && runner !== 'mocha'));
  return at < 0 ? undefined : words[at + 1];
}
