export type FileUse = 'read' | 'write';

let listener: ((path: string, use: FileUse) => void) | undefined;

export function onFileUse(next: typeof listener): void {
  listener = next;
}

/** Tells a recording, if there is one, of a file that Evergreen is about to read or write on a test's behalf. */
export function noteFileUse(path: string, use: FileUse): void {
  listener?.(path, use);
}
