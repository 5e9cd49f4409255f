import { Session } from 'node:inspector';
import { pathToFileURL } from 'node:url';
import type { FileOrder, Order } from '../protocol/messages.ts';

/** `--inspect-brk`: pauses at the start of the first test file, not inside Evergreen. */
export function breakAtStart({ files }: Order): void {
  const session = new Session();
  session.connect();
  session.post('Debugger.enable');
  session.post('Debugger.setBreakpointByUrl', { url: pathToFileURL((files[0] as FileOrder).path).href, lineNumber: 0 });
}
