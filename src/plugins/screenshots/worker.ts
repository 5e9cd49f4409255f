import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { PluginTest } from '../../protocol/plugins.ts';
import { activityOf, forgetActivity, requestsText, withoutCredentials } from './activity.ts';
import { within } from './deadline.ts';
import { findPages, type Page } from './pages.ts';
import type { PlaywrightTracing } from './playwright.ts';
import type { ScreenshotsOptions } from './plugin.ts';

type Options = Required<ScreenshotsOptions>;

interface Capture {
  name: string;
  contentType: string;
  take(): string | Uint8Array | Promise<string | Uint8Array>;
}

/** The traces that each running test has started; a promise that rejects where one could not start. */
const traces = new WeakMap<PluginTest, Map<PlaywrightTracing, Promise<void>>>();

async function saveTrace(tracing: PlaywrightTracing, started: Promise<void>): Promise<Uint8Array> {
  await started;
  const folder = await mkdtemp(join(tmpdir(), 'evergreen-trace-'));
  try {
    const path = join(folder, 'trace.zip');
    await tracing.stop({ path });
    return await readFile(path);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function capturesOf(page: Page, { fullPage }: Options): Capture[] {
  const text = (name: string, take: Capture['take']): Capture => ({ name, contentType: 'text/plain', take });
  const picture = async (): Promise<Uint8Array> => {
    const png = await page.screenshot({ fullPage });
    return typeof png === 'string' ? Buffer.from(png, 'base64') : png;
  };
  const captures = [
    { name: 'screenshot', contentType: 'image/png', take: picture },
    text('url', async () => withoutCredentials(await page.url())),
  ];
  const { playwright } = page;
  if (!playwright) return captures;
  let loading: ReturnType<typeof activityOf> | undefined;
  const activity = (): ReturnType<typeof activityOf> => (loading ??= activityOf(playwright));
  return [
    ...captures,
    text('console', async () => (await activity()).console.join('\n')),
    text('requests', async () => requestsText(await activity())),
  ];
}

/** A capture that fails leaves a note in its place. It never adds to the test's failure, or hides it. */
async function attachAll(test: PluginTest, captures: Capture[], { timeout }: Options): Promise<void> {
  const outcomes = await Promise.allSettled(captures.map(({ take }) => within(timeout, take)));
  for (const [at, { name, contentType }] of captures.entries()) {
    try {
      const outcome = outcomes[at] as PromiseSettledResult<string | Uint8Array>;
      if (outcome.status === 'rejected') throw outcome.reason;
      if (outcome.value.length > 0) test.attach(name, outcome.value, contentType);
    } catch (error) {
      test.attach(`${name} not captured`, error instanceof Error ? error.message : 'unknown error', 'text/plain');
    }
  }
}

export async function beforeTest(test: PluginTest, { trace, timeout }: Options): Promise<void> {
  const pages = findPages(test).flatMap((page) => page.playwright ?? []);
  if (pages.length === 0) return;
  const started = new Map<PlaywrightTracing, Promise<void>>();
  for (const tracing of new Set(trace ? pages.map((page) => page.context().tracing) : [])) {
    const start = (): Promise<void> => tracing.start({ title: test.id, screenshots: true, snapshots: true });
    started.set(tracing, within(timeout, start));
  }
  traces.set(test, started);
  await Promise.allSettled([...pages.map((page) => within(timeout, () => activityOf(page))), ...started.values()]);
}

export async function onTestFailure(test: PluginTest, options: Options): Promise<void> {
  const pages = findPages(test);
  const captures = pages.flatMap((page) =>
    capturesOf(page, options).map((capture) =>
      pages.length === 1 ? capture : { ...capture, name: `${capture.name} (${page.name})` },
    ),
  );
  for (const [at, [tracing, started]] of [...(traces.get(test) ?? [])].entries()) {
    const name = at === 0 ? 'trace.zip' : `trace-${at + 1}.zip`;
    captures.push({ name, contentType: 'application/zip', take: () => saveTrace(tracing, started) });
  }
  traces.delete(test);
  await attachAll(test, captures, options);
}

export async function afterTest(test: PluginTest, { timeout }: Options): Promise<void> {
  for (const { playwright } of findPages(test)) if (playwright) forgetActivity(playwright);
  const unwanted = [...(traces.get(test) ?? [])];
  await Promise.allSettled(
    unwanted.map(([tracing, started]) => within(timeout, () => started.then(() => tracing.stop()))),
  );
}
