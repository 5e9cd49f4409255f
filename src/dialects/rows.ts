import { MisuseError } from '../protocol/errors.ts';

export function isTemplate(table: unknown): table is TemplateStringsArray {
  return Array.isArray(table) && 'raw' in table;
}

function templateRows(strings: TemplateStringsArray, cells: unknown[], isLenient: boolean): unknown[] {
  const columns = (strings[0] ?? '').split('|').map((name) => (isLenient ? name.replaceAll(' ', '') : name).trim());
  if (cells.length % columns.length !== 0 && !isLenient) {
    throw new MisuseError(
      `The table has ${columns.length} columns (${columns.join(', ')}) and ${cells.length} cells, ` +
        'so a row is not whole. Give every row one ${value} for each column.',
    );
  }
  return Array.from({ length: cells.length / columns.length }, (_, row) =>
    Object.fromEntries(columns.map((name, column) => [name, cells[row * columns.length + column]])),
  );
}

function isIterable(table: unknown): table is Iterable<unknown> {
  return typeof table === 'object' && table !== null && Symbol.iterator in table;
}

function isAsyncIterable(table: unknown): table is AsyncIterable<unknown> {
  return typeof table === 'object' && table !== null && Symbol.asyncIterator in table;
}

function notRows(table: unknown): MisuseError {
  return new MisuseError(
    `each() was given ${table === null ? 'null' : typeof table}. ` +
      'Give it an array, another iterable, a template table, or a function that returns rows.',
  );
}

async function loadRows(source: unknown): Promise<unknown[]> {
  const table: unknown = await (typeof source === 'function' ? source() : source);
  if (isIterable(table)) return [...table];
  if (!isAsyncIterable(table)) throw notRows(table);
  const rows: unknown[] = [];
  for await (const row of table) rows.push(row);
  return rows;
}

/** The rows of a table, or a function that loads them, once. `isLenient` drops a row that is not whole. */
export function rowsOf(table: unknown, cells: unknown[], isLenient = false): unknown[] | (() => Promise<unknown[]>) {
  if (isTemplate(table)) return templateRows(table, cells, isLenient);
  if (isIterable(table)) return [...table];
  if (typeof table !== 'function' && !(table instanceof Promise) && !isAsyncIterable(table)) throw notRows(table);
  let loading: Promise<unknown[]> | undefined;
  return () => (loading ??= loadRows(table));
}
