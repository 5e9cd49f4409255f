import { VERSION } from '../host/installation.ts';
import { UsageError } from '../protocol/errors.ts';
import { EXIT } from '../protocol/exit-codes.ts';
import { escapeControls } from '../protocol/ids.ts';
import { parseArguments } from './arguments.ts';
import { runCommand } from './commands.ts';
import { complain, finish, guardProcess } from './lifetime.ts';

function reportFault(error: unknown): number {
  if (error instanceof UsageError) {
    complain(`error: ${error.message.split('\n').map(escapeControls).join('\n')}`);
    return EXIT.usage;
  }
  const { inspect } = require('node:util') as typeof import('node:util');
  complain(`internal error in Evergreen ${VERSION}, on Node ${process.versions.node}:\n${inspect(error)}`);
  return EXIT.internal;
}

async function perform(argv: string[]): Promise<number> {
  const invocation = parseArguments(argv);
  if (invocation.flags.help || invocation.command === 'help') {
    process.stdout.write((await import('./help.ts')).helpText());
  } else if (invocation.flags.version) {
    process.stdout.write(`${VERSION}\n`);
  } else return runCommand(invocation);
  return EXIT.ok;
}

/** Runs one command line, and ends the process. */
export async function main(argv: string[]): Promise<void> {
  guardProcess(reportFault);
  await finish(await perform(argv).catch(reportFault));
}
