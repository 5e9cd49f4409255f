import fs from 'node:fs';
import path from 'node:path';

const FUNCTIONS = 10;

function moduleText(module) {
  const functions = Array.from(
    { length: FUNCTIONS },
    (_, index) => `export function m${module}f${index}(value: number): number {
  const parts = [value, ${module}, ${index}];
  return parts.reduce((sum, part) => sum + part, 0);
}
`,
  );
  return functions.join('\n');
}

/** Each file calls one function of one module, so that no two files share a function until there are very many. */
function testText(file, { tests, modules, importFrom }) {
  const module = file % modules;
  const index = Math.floor(file / modules) % FUNCTIONS;
  const name = `m${module}f${index}`;
  const cases = Array.from(
    { length: tests },
    (_, test) => `  it('adds to ${test}', () => {
    expect(${name}(${test})).toBe(${test + module + index});
  });
`,
  );
  const imports = importFrom ? `import { describe, expect, it } from '${importFrom}';\n` : '';
  return `${imports}import { ${name} } from '../src/index';\n\ndescribe('file ${file}', () => {\n${cases.join('')}});\n`;
}

/**
 * Writes `files` test files that import `modules` modules through one barrel. `importFrom` is the module that
 * `describe`, `it` and `expect` come from, or null for globals.
 */
export function writeBarrelProject(dir, { files = 300, tests = 10, modules = 100, importFrom = null } = {}) {
  const write = (name, text) => {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), text);
  };
  const numbers = (length) => Array.from({ length }, (_, index) => index);
  if (!fs.existsSync(path.join(dir, 'package.json'))) write('package.json', '{ "private": true }\n');
  for (const module of numbers(modules)) write(`src/m${module}.ts`, moduleText(module));
  write(
    'src/index.ts',
    numbers(modules)
      .map((module) => `export * from './m${module}';\n`)
      .join(''),
  );
  for (const file of numbers(files)) write(`test/t${file}.test.ts`, testText(file, { tests, modules, importFrom }));
}
