import { toJsonSchema } from '@valibot/to-json-schema';
import { userConfigSchema } from './schema.ts';

/** The JSON Schema of `evergreen.config.json` and `.yaml`, for editors. */
export function configSchema(): object {
  const schema = toJsonSchema(userConfigSchema, {
    errorMode: 'ignore',
    // Functions, live objects and RegExps cannot be written in a data file.
    overrideSchema: ({ valibotSchema }) => (/^(custom|instance)$/.test(valibotSchema.type) ? { not: {} } : undefined),
  });
  return { title: 'Evergreen config', ...schema };
}
