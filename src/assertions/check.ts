import { originAttempt } from '../tree/current.ts';
import { createForms } from './assert-forms.ts';
import type { Check } from './assert-types.ts';

export const check: Check = createForms('check', (error) => {
  if (!error) return true;
  const attempt = originAttempt();
  // Outside a test there is nothing to record it on, and it must not be lost.
  if (!attempt) throw error;
  attempt.record(error);
  return false;
}) as Check;
