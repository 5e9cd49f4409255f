import { isDependency } from '../../host/paths.ts';
import type { ModuleSettings } from '../../protocol/settings.ts';
import type { SourceRewrite } from './rewrite.ts';

const ASSERTS = /\b(?:expect|assert)(?:\s*[.(<]|\s+as\b)|['"](?:(?:node:)?assert(?:\/strict)?|evergreen-test|chai)['"]/;
const TESTS = /\b(?:it|specify|test\w*|(?:before|after)(?:All|Each)?)\s*[.(=]|\.extend\b/;

function explaining(assertions: boolean, locals: boolean): SourceRewrite {
  return ({ program, source, edit }) => {
    const { wrapsForAssertions } = require('./assertions.ts') as typeof import('./assertions.ts');
    const { wrapsForLocals } = require('./locals.ts') as typeof import('./locals.ts');
    const { applyWraps } = require('./wraps.ts') as typeof import('./wraps.ts');
    const wraps = assertions ? wrapsForAssertions(program, source) : [];
    applyWraps(edit, locals ? [...wraps, ...wrapsForLocals(program, source)] : wraps);
  };
}

/** The rewrites that a file needs, in order. The choice rests on the file alone, so that the result can be cached. */
export function rewritesFor(path: string, source: string, settings: ModuleSettings): SourceRewrite[] {
  if (isDependency(path)) return [];
  const assertions = settings.explain && ASSERTS.test(source);
  const locals = settings.locals && TESTS.test(source);
  const rewrites = assertions || locals ? [explaining(assertions, locals)] : [];
  if (!settings.record) return rewrites;
  return [(require('./function-hits.ts') as typeof import('./function-hits.ts')).recordFunctionHits, ...rewrites];
}
