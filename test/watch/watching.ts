import { onTestFinished } from 'evergreen-test';
import { project, until } from '../support/project.ts';

const STATUS = /^(?:PASS|FAIL|WAIT) .*\| watching.*$/gm;

/** A test file with one test, whose body is `body`. */
export function testFile(imports, body) {
  return `${imports}\nit('works', async () => {\n  ${body};\n});\n`;
}

/** The names of the files that a piece of output shows as run: `a` for `a.test.ts`. */
function filesRun(text) {
  return [...text.matchAll(/^(?:\S*\/)?([\w-]+)\.(?:test|spec)\.\w+ [.FEsxX]*\s+\[/gm)]
    .map((match) => match[1])
    .toSorted();
}

/** Starts `evergreen watch` without a terminal, and ends it with the test. */
export function startWatch(files, args = []) {
  const sample = project(files);
  const { child, seen, done } = sample.start(['watch', '--workers', '1', ...args]);
  onTestFinished(() => (child.kill(), done));
  let read = 0;

  /** Waits until the watch is at rest, having printed `expected`, and gives all that is new. */
  async function rest(expected = '') {
    const isReady = () => {
      const text = seen.stdout.slice(read);
      const last = [...text.matchAll(STATUS)].at(-1);
      return (
        last &&
        last.index >= text.lastIndexOf(expected, last.index) &&
        text.includes(expected) &&
        text.endsWith(`${last[0]}\n`) &&
        text
      );
    };
    const text = await until(isReady).catch(() => {
      throw new Error(`the watch never came to rest after "${expected}":\n${seen.stdout.slice(read)}${seen.stderr}`);
    });
    read += text.length;
    const lines = text.trim().split('\n');
    return { text, reason: lines[0], status: lines.at(-1), ran: filesRun(text) };
  }

  function save(changed, expected) {
    sample.write(changed);
    return rest(expected);
  }

  function edit(name, from, to, expected) {
    if (!sample.read(name).includes(from)) throw new Error(`${name} has no "${from}"`);
    return save({ [name]: Buffer.from(sample.read(name).replace(from, to)) }, expected);
  }

  return { ...sample, child, seen, done, rest, save, edit };
}
