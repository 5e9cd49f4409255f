import { state } from './state.ts';

/** The ways in which the runners' mock functions differ. */
export interface MockStyle {
  /** `plain`: always the runner's default. `spied`: a spy has its method's name. `any`: or its implementation's. */
  names: 'plain' | 'spied' | 'any';
  /** What a mock does after `mockReset`, and after `mockRestore`. */
  afterReset: 'initial' | 'nothing';
  afterRestore: 'initial' | 'nothing';
  /** Whether `restoreAllMocks` also resets every mock. */
  restoresEvery: boolean;
  /** What `spyOn` does with a method that is a spy already. */
  secondSpy: 'reuse' | 'wrap' | 'succeed';
  /** Whether `fn(implementation)` takes on the implementation's statics, and records what its `new` returned. */
  imitates: boolean;
  /** Watching a promise for `settledResults` marks its rejection as handled. */
  watchesPromises: boolean;
}

const VITEST: MockStyle = {
  names: 'spied',
  afterReset: 'initial',
  afterRestore: 'initial',
  restoresEvery: false,
  secondSpy: 'reuse',
  imitates: true,
  watchesPromises: true,
};
const VITEST_3: MockStyle = { ...VITEST, names: 'any', restoresEvery: true, secondSpy: 'succeed', imitates: false };

const STYLES = {
  vitest: VITEST,
  'vitest-2': { ...VITEST_3, afterReset: 'nothing', secondSpy: 'wrap' },
  jest: {
    ...VITEST,
    names: 'plain',
    afterReset: 'nothing',
    afterRestore: 'nothing',
    imitates: false,
    watchesPromises: false,
  },
} satisfies Record<string, MockStyle>;

export function mockStyle(): MockStyle {
  return state.rules.edition === 'vitest-3' ? VITEST_3 : STYLES[state.rules.mockReset];
}
