// The little of Playwright that the plugin uses. Optional methods came with later versions.

export interface PlaywrightRequest {
  method(): string;
  url(): string;
  timing(): { responseEnd: number };
  failure(): { errorText: string } | null;
  response(): Promise<{ status(): number } | null>;
}

export interface PlaywrightMessage {
  type(): string;
  text(): string;
}

export interface PlaywrightTracing {
  start(options: { title: string; screenshots: boolean; snapshots: boolean }): Promise<void>;
  stop(options?: { path: string }): Promise<void>;
}

export interface PlaywrightPage {
  on(event: 'console', listener: (message: PlaywrightMessage) => void): unknown;
  on(event: 'pageerror', listener: (error: Error) => void): unknown;
  on(event: 'request', listener: (request: PlaywrightRequest) => void): unknown;
  context(): { tracing: PlaywrightTracing };
  consoleMessages?(options: { filter: 'all' }): Promise<PlaywrightMessage[]>;
  pageErrors?(options: { filter: 'all' }): Promise<Error[]>;
  requests?(): Promise<PlaywrightRequest[]>;
}
