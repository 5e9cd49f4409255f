import { within } from './deadline.ts';
import type { PlaywrightMessage, PlaywrightPage, PlaywrightRequest } from './playwright.ts';

/** What a Playwright page has logged and requested since the last test that used it. */
export interface Activity {
  console: string[];
  requests: PlaywrightRequest[];
}

const MAX_ENTRIES = 500;
const MAX_LINE_LENGTH = 2000;
const RESPONSE_WAIT_MS = 500;

const activities = new WeakMap<PlaywrightPage, Activity>();

const clip = (line: string): string => (line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}...` : line);
const messageLine = (message: PlaywrightMessage): string => clip(`[${message.type()}] ${message.text()}`);
const errorLine = (error: Error): string => clip(`[uncaught] ${error}`);

function keep<Entry>(entries: Entry[], entry: Entry): void {
  if (entries.push(entry) > MAX_ENTRIES) entries.shift();
}

/** Starts listening to a page. What it did before, in a fixture or a hook, comes from Playwright's own history. */
export async function activityOf(page: PlaywrightPage): Promise<Activity> {
  const known = activities.get(page);
  if (known) return known;
  const activity: Activity = { console: [], requests: [] };
  activities.set(page, activity);
  page.on('console', (message) => keep(activity.console, messageLine(message)));
  page.on('pageerror', (error) => keep(activity.console, errorLine(error)));
  page.on('request', (request) => keep(activity.requests, request));
  const all = { filter: 'all' } as const;
  const [messages = [], errors = [], requests = []] = await Promise.all([
    page.consoleMessages?.(all),
    page.pageErrors?.(all),
    page.requests?.(),
  ]);
  const history = [...messages.map(messageLine), ...errors.map(errorLine)];
  activity.console = [...history, ...activity.console.filter((line) => !history.includes(line))];
  activity.requests = [...new Set([...requests, ...activity.requests])];
  return activity;
}

/** Gives the next test that uses this page a clean slate. */
export function forgetActivity(page: PlaywrightPage): void {
  const activity = activities.get(page);
  if (activity) Object.assign(activity, { console: [], requests: [] });
}

export function withoutCredentials(url: string): string {
  return url.replace(/^([a-z][a-z\d+.-]*:\/\/)[^/?#]*@/i, '$1');
}

async function requestLine(request: PlaywrightRequest): Promise<string> {
  const response = await within(RESPONSE_WAIT_MS, () => request.response()).catch(() => null);
  const failure = request.failure();
  const status = response?.status() ?? (failure ? 'failed' : 'pending');
  const { responseEnd } = request.timing();
  const time = responseEnd < 0 ? '-' : `${Math.round(responseEnd)} ms`;
  const url = clip(withoutCredentials(request.url())) + (failure ? `  (${failure.errorText})` : '');
  return `${request.method().padEnd(7)} ${String(status).padEnd(7)} ${time.padStart(8)}  ${url}`;
}

/** One line for each request. Headers and bodies hold secrets, and are never read. */
export async function requestsText({ requests }: Activity): Promise<string> {
  return (await Promise.all(requests.map(requestLine))).join('\n');
}
