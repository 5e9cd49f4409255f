// Writes the declaration files that the public entry points reach, and no others, into dist/types.
// What is marked `@internal` is left out, so that the runner's own types stay out of users' builds.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const root = fileURLToPath(new URL('..', import.meta.url));
const outDir = path.join(root, 'dist/types');
const { config } = ts.readConfigFile(path.join(root, 'tsconfig.json'), ts.sys.readFile);
const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, root);
const program = ts.createProgram(fileNames, {
  ...options,
  noEmit: false,
  declaration: true,
  stripInternal: true,
  emitDeclarationOnly: true,
  outDir,
});

fs.rmSync(outDir, { recursive: true, force: true });
const reached = new Set(['index', 'node', 'globals'].map((name) => path.join(root, `src/${name}.ts`)));
for (const file of reached) {
  const write = (output, text) => {
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (fileName.startsWith('.')) reached.add(path.resolve(path.dirname(file), fileName));
      else if (fileName !== 'expect-type') throw new Error(`${file} makes the public types depend on ${fileName}`);
    }
    // The reference lets a project whose target is older, or that has no tsconfig, read the types.
    ts.sys.writeFile(output, '/// <reference lib="es2020" />\n' + text.replace(/(['"]\.[^'"]*)\.ts(['"])/g, '$1.js$2'));
  };
  const { diagnostics } = program.emit(program.getSourceFile(file), write);
  if (diagnostics.length > 0)
    throw new Error(`${file}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n')}`);
}
