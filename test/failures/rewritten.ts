import MagicString from 'magic-string';
import { parseSync } from 'oxc-parser';
import { rewritesFor } from '../../src/compile/rewrites/select.ts';

/** The source after Evergreen's rewrites, before esbuild. */
export function rewritten(source, settings = {}, path = '/project/a.test.js') {
  const { program, errors } = parseSync(path, source);
  if (errors.length > 0) throw new Error(`${errors[0].message} in:\n${source}`);
  const edit = new MagicString(source);
  const all = { explain: true, locals: false, record: false, ...settings };
  for (const rewrite of rewritesFor(path, source, all)) rewrite({ path, source, program, edit });
  return edit.toString();
}
