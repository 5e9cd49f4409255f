// Reads the arguments of `describe` and `it`.
import { nearest } from '../host/suggest.ts';
import { MisuseError } from '../protocol/errors.ts';
import type { NodeOptions, UserFunction } from '../tree/nodes.ts';

export interface Definition {
  title: string;
  options: NodeOptions;
  fn: UserFunction | undefined;
}

function count(name: string, value: unknown, least: number): number {
  if (typeof value === 'number' && value >= least) return value;
  throw new MisuseError(`The option ${name} must be a number of ${least} or more, not ${String(value)}.`);
}

function flagOrReason(value: unknown): boolean | string {
  return typeof value === 'string' && value !== '' ? value : Boolean(value);
}

function retryOptions(given: { count?: unknown; delay?: unknown; condition?: unknown }): NodeOptions {
  const { condition } = given;
  const retryIf =
    condition instanceof RegExp ? ({ message }: { message: string }) => condition.test(message) : condition;
  return {
    retry: count('retry.count', given.count ?? 0, 0),
    retryDelay: count('retry.delay', given.delay ?? 0, 0),
    retryIf: typeof retryIf === 'function' ? (retryIf as NodeOptions['retryIf']) : undefined,
  };
}

const READERS: Record<string, (value: unknown) => NodeOptions> = {
  timeout: (value) => ({ timeout: count('timeout', value, 0) }),
  retry: (value) => (typeof value === 'object' && value ? retryOptions(value) : { retry: count('retry', value, 0) }),
  meta: (value) => ({ meta: Object(value) }),
  repeats: (value) => ({ repeats: count('repeats', value, 0) }),
  tags: (value) => ({ tags: [value].flat().map(String) }),
  skip: (value) => (value ? { skip: flagOrReason(value) } : {}),
  xfail: (value) => ({ xfail: flagOrReason(value) }),
  fails: (value) => ({ xfail: Boolean(value) }),
  only: (value) => (value ? { only: true } : {}),
  todo: (value) => (value ? { todo: true } : {}),
  concurrency: (value) => ({ concurrent: true, limit: { max: Math.floor(count('concurrency', value, 1)) } }),
  concurrent: (value) => ({ concurrent: Boolean(value) }),
  sequential: (value) => (value ? { concurrent: false } : {}),
  shuffle: (value) => ({ shuffle: Boolean(value) }),
};

export function readOptions(given: object, warnings: string[]): NodeOptions {
  const options: NodeOptions = {};
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    if (Object.hasOwn(READERS, name)) Object.assign(options, READERS[name]?.(value));
    else {
      const meant = nearest(name, Object.keys(READERS));
      warnings.push(
        `The test option "${name}" is not known and has no effect.${meant ? ` Did you mean ${meant}?` : ''}`,
      );
    }
  }
  return options;
}

export function titleOf(title: unknown): string {
  return typeof title === 'function' ? title.name || '<anonymous>' : String(title);
}

/** `(title, fn, timeout?)`, `(title, fn, options)` or `(title, options, fn)`; `.skip` also takes a reason in between. */
export function readDefinition(what: string, args: unknown[], preset: NodeOptions, warnings: string[]): Definition {
  const [title, second, third] = args;
  if (args.length === 0 || (typeof title === 'function' && args.length === 1 && !preset.todo && !preset.skip)) {
    throw new MisuseError(`${what} needs a title first: ${what.slice(0, -1)}'what it does', () => { … }).`);
  }
  const [fn, extra] = typeof second === 'function' || second === undefined ? [second, third] : [third, second];
  const isReason = typeof extra === 'string' && preset.skip !== undefined;
  const isExtra = extra === undefined || typeof extra === 'number' || typeof extra === 'object' || isReason;
  if (!isExtra || (fn !== undefined && typeof fn !== 'function') || extra instanceof Promise) {
    throw new MisuseError(`${what} takes (title, fn), (title, fn, timeout) or (title, options, fn).`);
  }
  const given = isReason ? { skip: extra } : typeof extra === 'number' ? { timeout: extra } : (extra as object | null);
  const options = given ? { ...preset, ...readOptions(given, warnings) } : { ...preset };
  return { title: titleOf(title), options, fn: fn as UserFunction | undefined };
}

/** Vitest passes over an argument that is neither a function, options nor a timeout, and a tag may bring options. */
export function vitestArguments([title, ...rest]: unknown[], tags: Record<string, object> = {}): unknown[] {
  const fn = rest.slice(0, 2).find((one) => typeof one === 'function');
  const object = rest.find((one) => typeof one === 'object' && one !== null && !(one instanceof Promise));
  const timeout = typeof rest[1] === 'number' ? { timeout: Math.max(0, rest[1] || 0) } : undefined;
  const own = (timeout ?? object) as { tags?: string | string[] } | undefined;
  if (!own?.tags) return [title, fn, own];
  const named = [own.tags].flat();
  const brought = Object.entries(tags).flatMap(([name, options]) => (named.includes(name) ? [options] : []));
  return [title, fn, Object.assign({}, ...brought, own)];
}
