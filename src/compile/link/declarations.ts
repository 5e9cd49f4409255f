// Reads a module's `import` and `export` statements, and takes them out of its text.
import type { ExportDefaultDeclaration, ModuleExportName, Node } from 'oxc-parser';
import { RUNTIME, type Request } from '../module-code.ts';
import { isTypeScript } from '../resolve/tsconfig.ts';
import type { LinkInput } from './link.ts';
import { quote } from './quote.ts';
import { declaredBy } from './scopes.ts';

export interface ImportBinding {
  request: number;
  /** The target's name for it, or `*`. */
  name: string;
}

export interface Declarations {
  requests: Request[];
  /** The statement of each request. */
  statements: Node[];
  /** The variable that each slot sets. */
  slots: string[];
  imports: Map<string, ImportBinding>;
  /** Top-level names to the expression that reads them. */
  readers: Map<string, string>;
  /** Every name exported, with the function that it starts as where that is hoisted. */
  exported: Map<string, string | undefined>;
  /** Top-level names to the names that they are exported under. */
  exportedAs: Map<string, string[]>;
  lexical: string[];
  preamble: string;
  /** Makes the edits that go around those inside the statements. */
  finish(): void;
}

const DEFAULT = `${RUNTIME}_default`;

const nameOf = (node: ModuleExportName): string => (node.type === 'Literal' ? node.value : node.name);
const member = (object: string, name: string): string =>
  /^[a-z_$][\w$]*$/i.test(name) ? `${object}.${name}` : `${object}[${quote(name)}]`;

/** Expressions that make the current value of a local the value of its exports. */
export function publishing(module: Declarations, local: string): string[] {
  return (module.exportedAs.get(local) ?? []).map((name) => `${RUNTIME}.set(${quote(name)},${local})`);
}

/** `throughExports`: the module reads its own exported constants from its exports, as TypeScript's CommonJS does. */
export function readDeclarations({ program, text, edit, recipe }: LinkInput, throughExports: boolean): Declarations {
  const later: (() => void)[] = [];
  const module: Declarations = {
    requests: [],
    statements: [],
    slots: [],
    imports: new Map(),
    readers: new Map(),
    exported: new Map(),
    exportedAs: new Map(),
    lexical: [],
    preamble: '',
    finish: () => later.forEach((step) => step()),
  };
  const declarations = program.body.map((statement) =>
    'declaration' in statement ? statement.declaration : statement,
  );
  const namesOf = (test: (node: Node) => boolean): Set<string> =>
    new Set(declarations.flatMap((node) => (node && test(node) ? declaredBy(node) : [])).map(({ name }) => name));
  const functions = namesOf((node) => node.type === 'FunctionDeclaration');
  const lexical = namesOf((node) => node.type === 'ClassDeclaration' || ('kind' in node && node.kind !== 'var'));

  /** Keeps the line breaks, and a `;` so that the statements on either side stay apart. */
  function blank(start: number, end: number, replacement = ';'): void {
    edit.update(start, end, replacement + text.slice(start, end).replace(/[^\n]+/g, ''));
  }

  function addRequest(statement: Node, specifier: string): number {
    blank(statement.start, statement.end);
    module.statements.push(statement);
    return module.requests.push({ specifier }) - 1;
  }

  function addImport(index: number, local: string, name: string): void {
    const request = module.requests[index] as Request;
    module.imports.set(local, { request: index, name });
    if (name === '*') {
      request.namespaceSlot = module.slots.push(local) - 1;
      return;
    }
    const slot = (request[name === 'default' ? 'defaultSlot' : 'namedSlot'] ??=
      module.slots.push(`${RUNTIME}_import${module.slots.length}`) - 1);
    module.readers.set(local, member(`${RUNTIME}_import${slot}`, name));
  }

  function forward(index: number, name: string, as: string): void {
    const request = module.requests[index] as Request;
    (request.forwards ??= []).push([name, as]);
    // In TypeScript the name may be that of a type.
    if (name !== '*' && !isTypeScript(recipe.path)) (request.needs ??= []).push(name);
    module.exported.set(as, undefined);
  }

  function addExport(local: string, as: string): void {
    const imported = module.imports.get(local);
    if (imported) return forward(imported.request, imported.name, as);
    module.exported.set(as, functions.has(local) ? local : undefined);
    module.exportedAs.set(local, [...(module.exportedAs.get(local) ?? []), as]);
    if (lexical.has(local)) module.lexical.push(as);
  }

  function addDefault({ start, end, declaration }: ExportDefaultDeclaration): void {
    const [named] = declaredBy(declaration);
    if (named) {
      blank(start, declaration.start);
      return addExport(named.name, 'default');
    }
    if (declaration.type === 'FunctionDeclaration') {
      const head = /^(?:\/\*[^]*?\*\/|\/\/.*|[^(])*/.exec(
        text.slice(declaration.start, declaration.end),
      ) as RegExpExecArray;
      blank(start, declaration.start);
      edit.appendLeft(declaration.start + head[0].length, ` ${DEFAULT}`);
      module.preamble = `${RUNTIME}.nameDefault(${DEFAULT});`;
      module.exported.set('default', DEFAULT);
      return;
    }
    // The object literal gives an anonymous function or class the name `default`.
    blank(start, declaration.start, `;${RUNTIME}.set("default",{default:`);
    later.push(() => edit.appendLeft(declaration.end, declaration.end === end ? '}.default);' : '}.default)'));
    module.exported.set('default', undefined);
    module.lexical.push('default');
  }

  // An export may name an import that comes after it.
  const requestOf = new Map<Node, number>();
  for (const statement of program.body) {
    if (!('source' in statement) || !statement.source) continue;
    const index = addRequest(statement, statement.source.value);
    requestOf.set(statement, index);
    if (statement.type !== 'ImportDeclaration') continue;
    for (const part of statement.specifiers) {
      const name =
        part.type === 'ImportSpecifier'
          ? nameOf(part.imported)
          : part.type === 'ImportDefaultSpecifier'
            ? 'default'
            : '*';
      addImport(index, part.local.name, name);
    }
  }

  for (const statement of program.body) {
    const index = requestOf.get(statement) ?? -1;
    if (statement.type === 'ExportDefaultDeclaration') addDefault(statement);
    else if (statement.type === 'ExportAllDeclaration') {
      if (statement.exported) forward(index, '*', nameOf(statement.exported));
      else (module.requests[index] as Request).star = true;
    } else if (statement.type === 'ExportNamedDeclaration') {
      const { declaration } = statement;
      if (index < 0) blank(statement.start, declaration?.start ?? statement.end);
      for (const { name } of declaredBy(declaration)) {
        addExport(name, name);
        const isConstant = declaration?.type === 'VariableDeclaration' && declaration.kind === 'const';
        if (throughExports && isConstant) module.readers.set(name, member(`${RUNTIME}_exports`, name));
      }
      for (const part of statement.specifiers) {
        if (index < 0) addExport(nameOf(part.local), nameOf(part.exported));
        else forward(index, nameOf(part.local), nameOf(part.exported));
      }
    }
  }
  return module;
}
