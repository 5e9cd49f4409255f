/** What a line is, which decides its colour. `error` to `hint` are the `E` lines. */
export type Role =
  | 'error'
  | 'expected'
  | 'received'
  | 'context'
  | 'hint'
  | 'source'
  | 'failing'
  | 'local'
  | 'location'
  | 'separator'
  | 'note'
  | 'section'
  | 'heading'
  | 'plain';

/** One line of the report, with no colour and no control character but tabs. */
export interface Line {
  text: string;
  role: Role;
}

export function line(role: Role, text: string): Line {
  return { text, role };
}

export const BLANK: Line = line('plain', '');
