import { MisuseError } from '../protocol/errors.ts';

type Columns = Record<string, Iterable<unknown>>;
type Row<C extends Columns> = { -readonly [Name in keyof C]: C[Name] extends Iterable<infer Value> ? Value : never };

export interface Cases {
  /** One row for each position of the columns, which must be equally long. */
  zip<C extends Columns>(columns: C): Row<C>[];
  /** One row for each combination; the last column changes fastest. */
  product<C extends Columns>(columns: C): Row<C>[];
}

function listed(method: string, columns: Columns): [string, unknown[]][] {
  const entries = Object.entries(columns ?? {});
  if (entries.length === 0) throw new MisuseError(`cases.${method}() needs columns, such as { user: ['a', 'b'] }.`);
  return entries.map(([name, values]) => {
    if (typeof values === 'object' && values !== null && Symbol.iterator in values) return [name, [...values]];
    throw new MisuseError(`cases.${method}(): column "${name}" is not a list. Put its values in an array.`);
  });
}

export const cases: Cases = {
  zip<C extends Columns>(columns: C): Row<C>[] {
    const lists = listed('zip', columns);
    const length = Math.max(...lists.map(([, values]) => values.length));
    if (lists.some(([, values]) => values.length !== length)) {
      const lengths = lists.map(([name, values]) => `${name} has ${values.length}`).join(', ');
      throw new MisuseError(`cases.zip() needs columns of equal length, but ${lengths}.`);
    }
    const rowAt = (index: number): unknown => Object.fromEntries(lists.map(([name, values]) => [name, values[index]]));
    return Array.from({ length }, (_, index) => rowAt(index) as Row<C>);
  },

  product<C extends Columns>(columns: C): Row<C>[] {
    let rows: object[] = [{}];
    for (const [name, values] of listed('product', columns)) {
      rows = rows.flatMap((row) => values.map((value) => ({ ...row, [name]: value })));
    }
    return rows as Row<C>[];
  },
};
