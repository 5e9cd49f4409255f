import { project, until } from '../support/project.ts';

const AT_REST = /\| watching.*\n$/;
export const ONE_WORKER = ['--workers', '1'];

/** A test file with one test, whose body is `body`. */
export function testFile(imports, body) {
  return `${imports}\nit('works', async () => {\n  ${body};\n});\n`;
}

/** The names of the files that a piece of output shows as run: `a` for `a.test.ts`. */
function filesRun(text) {
  const lines = text.matchAll(/^(?:\S*\/)?([\w-]+)\.(?:test|spec)\.\w+ [.FEsxX]*\s+\[/gm);
  return [...lines].map((match) => match[1]).toSorted();
}

/** Starts `evergreen watch` without a terminal. `stop` ends it. */
export function startWatch(files, args = ONE_WORKER, env = {}) {
  const sample = files.start ? files : project(files);
  const { child, seen, done } = sample.start(['watch', ...args], { env });
  let read = 0;

  /** Waits until the watch is at rest, having printed `expected`, and gives all that is new. */
  async function rest(expected = '') {
    const news = () => seen.stdout.slice(read);
    const isReady = () => news().includes(expected) && AT_REST.test(news());
    await until(() => isReady() || child.exitCode !== null).catch(() => {});
    const text = news();
    if (!isReady()) throw new Error(`the watch never came to rest after "${expected}":\n${text}${seen.stderr}`);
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

  return { ...sample, child, seen, done, rest, save, edit, stop: () => (child.kill(), done) };
}

/** For one test: starts a watch, waits for its first run, and ends it with the test. */
export async function watching({ onFinished }, files, args) {
  const watch = startWatch(files, args);
  onFinished(watch.stop);
  return { ...watch, first: await watch.rest() };
}
