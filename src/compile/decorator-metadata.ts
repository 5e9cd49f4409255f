// esbuild does not know types, so it cannot emit `design:type` and its kin. The project's own TypeScript does.
import { createRequire } from 'node:module';
import remapping from '@jridgewell/remapping';
import { SourceError } from '../protocol/errors.ts';
import { placeAt } from './place.ts';
import type { Recipe } from './recipe.ts';
import { startTool } from './tools.ts';

interface TypeScript {
  transpileModule(text: string, options: object): { outputText: string; sourceMapText?: string };
}

export function wantsMetadata({ tsconfig }: Recipe, lowered: string): boolean {
  return tsconfig?.emitDecoratorMetadata === true && lowered.includes('__decorateClass');
}

function typeScriptFor({ path, source }: Recipe): TypeScript {
  try {
    const found = startTool(() => createRequire(path)('typescript'));
    if (typeof found.transpileModule === 'function') return found;
  } catch {
    // Reported below, with the reason that it was wanted.
  }
  const message =
    'emitDecoratorMetadata needs the typescript package, with its JavaScript API. Install it in this project.';
  throw new SourceError('Error', message, placeAt(path, source, Math.max(0, source.search(/@[\w$]+\(|(?<=^\s*)@/m))));
}

/** `finish` does what is left after TypeScript: JSX, `define`, new syntax. */
export function emitWithMetadata(
  text: string,
  recipe: Recipe,
  finish: (code: string) => { code: string; map: string },
  withMap: boolean,
): { code: string; map: string | undefined } {
  const { target = 'es5', useDefineForClassFields, ...options } = recipe.tsconfig ?? {};
  const { outputText, sourceMapText = '' } = typeScriptFor(recipe).transpileModule(text, {
    fileName: recipe.path.endsWith('x') ? 'file.tsx' : 'file.ts',
    compilerOptions: {
      ...options,
      useDefineForClassFields: useDefineForClassFields ?? /^es(?:next|202[2-9]|20[3-9]\d)$/i.test(String(target)),
      target: 'es2022',
      module: /\bimport\s+\w+\s*=\s*require|^export\s*=/m.test(text) ? 'preserve' : 'esnext',
      jsx: 'preserve',
      sourceMap: withMap,
    },
  });
  const { code, map } = finish(outputText);
  return { code, map: withMap ? remapping([map, sourceMapText], () => null, true).toString() : undefined };
}
