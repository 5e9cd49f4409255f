import { createForms } from './assert-forms.ts';
import type { Assert } from './assert-types.ts';

export const assert: Assert = createForms('assert', (error) => {
  if (error) throw error;
}) as Assert;
