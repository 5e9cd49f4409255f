import { compileFunction, constants } from 'node:vm';
import type { EncodedSourceMap } from '@jridgewell/trace-mapping';

/** The parameter through which compiled code reaches the registry. */
export const RUNTIME = '__eg';

export const COMMONJS_NAMES = ['exports', 'require', 'module', '__filename', '__dirname'] as const;
export type CommonJsName = (typeof COMMONJS_NAMES)[number];

export type RequestKind = 'import' | 'require';

/** One `import` or `export … from` statement. A slot is a variable of the importer, set by its number. */
export interface Request {
  specifier: string;
  namedSlot?: number;
  defaultSlot?: number;
  namespaceSlot?: number;
  /** Names that the target must export. */
  needs?: string[];
  /** Pairs of the target's name, or `*` for its namespace, and the name that it is exported under. */
  forwards?: [string, string][];
  star?: boolean;
}

/** How an ES module links, worked out when it is compiled. */
export interface Links {
  requests: Request[];
  /** How many requests are met before the body starts. The body asks for the rest where they stand. */
  eager: number;
  /** Exports that cannot be read before their declaration has run. */
  lexical: string[];
  /** The CommonJS names that the code uses without declaring them. */
  locals: CommonJsName[];
  async: boolean;
  hoists: boolean;
  /** `import * as` gives a CommonJS module's exports themselves, so that a function can be called. */
  bareNamespaces?: boolean;
}

/** `native`: written for Node's ES loader. `bundler`: left to the dialect. `commonjs`: its own tools emit CommonJS. */
export type ModuleStyle = 'native' | 'bundler' | 'commonjs';

export type Output =
  | { format: 'esm'; code: string; style: ModuleStyle; links: Links }
  /** `external` is left to Node's own `require`, and has no code. That of a CSS module is the hash in its names. */
  | { format: 'commonjs' | 'json' | 'css-module' | 'external'; code: string };

export type ModuleCode = Output & {
  path: string;
  /** The text that `code` was made from. Null where the content plays no part. */
  source: string | null;
};

/** All that the registry knows of files and compilers. An id is a path with any query, or a `node:` or `data:` URL. */
export interface ModuleSource {
  resolve(specifier: string, from: string, kind: RequestKind): string | undefined;
  /** What else a person should know about a specifier that was not found. */
  whyMissing?(specifier: string, from: string): string | undefined;
  /** The id of the file at exactly this path. */
  identify(path: string): string;
  load(id: string): ModuleCode;
  /** Whether the file was written after this process started, and so may be written again. */
  isVolatile(id: string): boolean;
  isCurrent(module: ModuleCode): boolean;
  /** Undefined when positions in the code are taken as they are. */
  mapOf(module: ModuleCode): EncodedSourceMap | undefined;
  forgetResolutions(): void;
}

/** Splits an id into its path and its query. A `?` is a legal part of a file's name, so a NUL separates them. */
export function splitId(id: string): [path: string, query: string] {
  const mark = id.indexOf('\0');
  return mark < 0 ? [id, ''] : [id.slice(0, mark), id.slice(mark + 1)];
}

export type ModuleFunction = (this: unknown, ...parameters: unknown[]) => unknown;

const functions = new WeakMap<ModuleCode, ModuleFunction>();

export function releaseFunction(module: ModuleCode): void {
  functions.delete(module);
}

/** Has V8 compile a module, once. An ES module's code gives its function; that of CommonJS is the body of one. */
export function functionOf(module: ModuleCode): ModuleFunction {
  let compiled = functions.get(module);
  if (!compiled) {
    const isModule = module.format === 'esm';
    const outer = compileFunction(module.code, isModule ? [] : [...COMMONJS_NAMES, RUNTIME], {
      filename: module.path,
      // Reached only by an `import()` inside `eval` or `new Function`.
      importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
    });
    compiled = (isModule ? outer() : outer) as ModuleFunction;
    functions.set(module, compiled);
  }
  return compiled;
}
