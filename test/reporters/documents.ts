import { JSDOM } from 'jsdom';

/** A strict parser: it throws on XML that is not well formed. */
export const parseXml = (text) => new JSDOM(text, { contentType: 'text/xml' }).window.document;

/** The page as a reader with scripts off sees it. */
export const parseHtml = (text) => new JSDOM(text).window.document;

export const textsOf = (parent, selector) => [...parent.querySelectorAll(selector)].map((found) => found.textContent);

/** A saved test with only the fields that a report must have, and any others given. */
export function savedTest(id, status, more = {}) {
  const [file, ...titlePath] = id.split('::');
  return { id, file, titlePath, status, durationMs: 1, ...more };
}

export const savedReport = (tests, more = {}) => ({ version: 1, summary: { durationMs: 1234 }, tests, ...more });
