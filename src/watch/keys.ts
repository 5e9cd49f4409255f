import { emitKeypressEvents, type Key } from 'node:readline';

export type Command =
  | { type: 'help' }
  | { type: 'quit' }
  | { type: 'interrupt' }
  | { type: 'rerun' | 'all' | 'failed' | 'update' }
  | { type: 'path' | 'title'; text: string };

export interface KeyHandlers {
  onCommand(command: Command): void;
  /** A filter's prompt with what has been typed so far, or null once it is closed. */
  onPrompt(line: string | null): void;
}

export const HELP = [
  'Enter  rerun the files of the last run',
  'a      clear the filters and run all files',
  'f      rerun the files that failed',
  'p      filter by path',
  't      filter by title',
  'u      update snapshots',
  'h      show this help',
  'q      quit',
];

const COMMANDS = new Map<string, Exclude<Command['type'], 'path' | 'title'>>([
  ['\r', 'rerun'],
  ['\n', 'rerun'],
  ['a', 'all'],
  ['f', 'failed'],
  ['u', 'update'],
  ['h', 'help'],
  ['?', 'help'],
  ['q', 'quit'],
  ['\x04', 'quit'],
]);

function edited(text: string, typed: string | undefined, key: Key): string {
  if (key.name === 'backspace') return [...text].slice(0, -1).join('');
  if (key.ctrl && key.name === 'u') return '';
  return typed && !key.meta && !/\p{Cc}/u.test(typed) ? text + typed : text;
}

/** Reads single keys from a terminal. Returns the way to leave the terminal as it was. */
export function listenForKeys(input: NodeJS.ReadStream, { onCommand, onPrompt }: KeyHandlers): () => void {
  let prompt: { type: 'path' | 'title'; text: string } | null = null;

  function setPrompt(next: typeof prompt): void {
    prompt = next;
    onPrompt(next && `filter by ${next.type} (empty for none, Esc to cancel): ${next.text}`);
  }

  /** Raw mode has taken Ctrl-Z away from the terminal. */
  function suspend(): void {
    input.setRawMode(false);
    process.once('SIGCONT', () => input.setRawMode(true));
    process.kill(0, 'SIGTSTP');
  }

  function onKey(typed: string | undefined, key: Key): void {
    const open = prompt;
    const command = COMMANDS.get(typed ?? '');
    if (key.ctrl && key.name === 'z' && process.platform !== 'win32') suspend();
    else if (open && (key.name === 'escape' || typed === '\x03')) setPrompt(null);
    else if (open && command === 'rerun') {
      setPrompt(null);
      onCommand(open);
    } else if (open) setPrompt({ type: open.type, text: edited(open.text, typed, key) });
    else if (typed === '\x03') onCommand({ type: 'interrupt' });
    else if (typed === 'p' || typed === 't') setPrompt({ type: typed === 'p' ? 'path' : 'title', text: '' });
    else if (command) onCommand({ type: command } as Command);
  }

  emitKeypressEvents(input);
  input.setRawMode(true).on('keypress', onKey).resume();
  return () => {
    input.off('keypress', onKey).pause();
    try {
      input.setRawMode(false);
    } catch {
      // The terminal has been closed.
    }
  };
}
