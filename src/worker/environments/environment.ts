import type { Settings } from '../../protocol/settings.ts';

export interface Environment {
  leave(): Promise<void>;
}

export async function enterEnvironment(_path: string, _settings: Settings, _loader: unknown): Promise<Environment> {
  return { async leave() {} };
}
