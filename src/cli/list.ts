import type { RunConfig } from '../config/run-config.ts';
import { writeThrough } from '../host/stdout.ts';
import { EXIT } from '../protocol/exit-codes.ts';
import { escapeControls } from '../protocol/ids.ts';
import { listTests } from '../runner/run.ts';
import { complain } from './lifetime.ts';

/** Only ids go to stdout, each once, so that they can be piped and pasted back. */
export async function listCommand(config: RunConfig): Promise<number> {
  const { suites, errors, exitCode } = await listTests(config);
  const asJson = config.reporters.some(({ use, path }) => use === 'json' && path === null);
  const lines = asJson ? [JSON.stringify({ suites, errors })] : [...new Set(suites.flatMap(({ ids }) => ids))];
  writeThrough(process.stdout, lines.map((line) => `${line}\n`).join(''));
  for (const warning of config.warnings) complain(escapeControls(`warning: ${warning}`));
  for (const { id, name, message, location } of errors) {
    const place = location ? ` (${location.file}:${location.line})` : '';
    complain(escapeControls(`ERROR ${id} - ${name}: ${message}${place}`));
  }
  if (exitCode === EXIT.noTests) complain('no tests found');
  return exitCode;
}
