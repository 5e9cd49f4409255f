// Writes the config's JSON Schema, for editors, from the definition that validates it.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const entry = fileURLToPath(new URL('../src/config/json-schema.ts', import.meta.url));
const { outputFiles } = await build({
  entryPoints: [entry],
  bundle: true,
  platform: 'node',
  format: 'esm',
  write: false,
});
const { configSchema } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

fs.writeFileSync(new URL('../dist/schema.json', import.meta.url), `${JSON.stringify(configSchema(), null, 2)}\n`);
