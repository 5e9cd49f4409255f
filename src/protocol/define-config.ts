export function defineConfig<Config>(config: Config): Config {
  return config;
}
