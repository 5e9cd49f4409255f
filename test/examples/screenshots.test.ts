import { beforeAll, describe, expect, it } from 'evergreen-test';
import { project } from '../support/project.ts';

const TESTS = `
  import { it as base, mock } from 'evergreen-test';
  const puppeteer = (url) => ({ url: () => url, screenshot: async () => Buffer.from('picture') });
  const it = base.extend({
    page: async ({}, use) => {
      const page = puppeteer('http://user:secret@site.test/');
      await use(page);
      page.screenshot = () => Promise.reject(new Error('torn down'));
    },
    selenium: { getCurrentUrl: async () => 'selenium', takeScreenshot: async () => btoa('picture') },
    webdriverio: { getUrl: async () => 'webdriverio', takeScreenshot: async () => btoa('picture') },
    pageObject: { page: puppeteer('inside'), get trap() { throw new Error('was read'); } },
    strict: async ({}, use) => use({ inner: new Proxy({}, { get() { throw new Error('was read'); } }) }),
    broken: { url: () => 'broken', screenshot: () => Promise.reject(new Error('page crashed')) },
    stuck: { url: () => 'stuck', screenshot: () => new Promise(() => {}) },
  });
  const fail = () => { throw new Error('its own'); };
  it('passes', ({ page }) => {});
  it('has no page', ({ strict }) => fail());
  it('page', ({ page }) => fail());
  it('selenium', ({ selenium }) => fail());
  it('webdriverio', ({ webdriverio }) => fail());
  it('page object', ({ pageObject }) => fail());
  it('two pages', ({ page, selenium }) => fail());
  it('times out', ({ page }) => new Promise(() => {}), 20);
  it('broken', ({ broken }) => fail());
  describe('outer', () => {
    beforeAll(({ shared }) => { shared.tab = puppeteer('shared'); });
    describe('inner', () => it('shared', fail));
  });
  it('stuck', ({ stuck }) => { mock.useFakeTimers(); fail(); });
`;

describe('the screenshots plugin', () => {
  let tests;

  beforeAll(async () => {
    const config = { plugins: [{ use: 'screenshots', options: { timeout: 200 } }] };
    ({ tests } = await project({ 'evergreen.config.json': config, 'a.test.ts': TESTS }).run());
  });

  const attached = (name) =>
    Object.fromEntries(
      tests[name].attachments.map((one) => [one.name, Buffer.from(one.body, one.encoding).toString()]),
    );

  it.each([
    ['page', 'http://site.test/'],
    ['selenium', 'selenium'],
    ['webdriverio', 'webdriverio'],
    ['page object', 'inside'],
    ['outer::inner::shared', 'shared'],
    ['times out', 'http://site.test/'],
  ])('attaches the screenshot and the URL before teardown: %s', (name, url) => {
    expect(attached(name)).toEqual({ screenshot: 'picture', url });
    expect(tests[name].attachments[0].contentType).toBe('image/png');
  });

  it('attaches nothing to a test that passes or has no page', () => {
    expect([attached('passes'), attached('has no page')]).toEqual([{}, {}]);
  });

  it('names each page when there are several', () => {
    const names = ['screenshot (page)', 'screenshot (selenium)', 'url (page)', 'url (selenium)'];
    expect(Object.keys(attached('two pages')).sort()).toEqual(names);
  });

  it.each([
    ['broken', 'page crashed'],
    ['stuck', 'no answer within 200 ms'],
  ])("keeps the test's own failure, and says why, when the page is %s", (name, why) => {
    expect(attached(name)).toEqual({ 'screenshot not captured': why, url: name });
    expect(tests[name]).toMatchObject({ status: 'failed', errors: [{ message: 'its own' }] });
  });

  it('refuses an option that it does not know', async () => {
    const config = { plugins: [{ use: 'screenshots', options: { traces: true } }] };
    const { code, stderr } = await project({ 'evergreen.config.json': config, 'a.test.ts': TESTS }).cli(['run']);
    expect(stderr).toContain('"traces" of the screenshots plugin is not known');
    expect(code).toBe(4);
  });
});
