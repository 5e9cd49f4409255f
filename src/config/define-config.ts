import type { UserConfig } from './user-config.ts';

export function defineConfig(config: UserConfig): UserConfig {
  return config;
}
