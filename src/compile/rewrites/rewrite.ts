import type MagicString from 'magic-string';
import type { Program } from 'oxc-parser';

export interface RewriteInput {
  path: string;
  /** The file as the user wrote it, types and all. */
  source: string;
  program: Program;
  edit: MagicString;
}

/**
 * A change to a project file before esbuild sees it. All rewrites share one parse and one `MagicString`, so each only
 * inserts text, and never a line break.
 */
export type SourceRewrite = (input: RewriteInput) => void;
