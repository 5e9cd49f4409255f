import { describe, expect, it } from 'evergreen-test';
import { noBrowser } from '../../fixtures/login/test/chromium.ts';
import { parseHtml, textsOf } from '../reporters/documents.ts';
import { example } from './example.ts';

const NO_BROWSER = { PATH: '', CHROMIUM_PATH: '' };

function login() {
  const sample = example('login');
  sample.link('playwright-core');
  return sample;
}

const bodiesOf = (test) => Object.fromEntries(test.attachments.map(({ name, body }) => [name, body]));

describe('the login example', () => {
  it(
    "shows its failure's screenshot and requests in the HTML report",
    { skip: noBrowser },
    async () => {
      const sample = login();
      const patient = sample
        .read('evergreen.config.yaml')
        .replace('[screenshots]', '[[screenshots, { timeout: 25000 }]]');
      sample.write({ 'evergreen.config.yaml': patient });
      const { tests } = await sample.run(['--reporter', 'html=report.html']);
      expect(Object.values(tests).map(({ status, attachments }) => [status, attachments.length])).toEqual([
        ['passed', 0],
        ['passed', 0],
        ['failed', 4],
      ]);
      const card = parseHtml(sample.read('report.html')).querySelector('.card');
      const png = Buffer.from(card.querySelector('img').src.replace('data:image/png;base64,', ''), 'base64');
      expect([png.toString('latin1', 1, 4), png.readUInt32BE(16)]).toEqual(['PNG', 520]);
      const [url, logged, requests] = textsOf(card, '.attachments pre');
      expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/login$/);
      expect(logged).toContain('[warning] unexpected status 423');
      expect(requests).toMatch(/^GET +200 +\d+ ms +http\S+\/login\nPOST +423 .*\/session$/);
      expect(requests).not.toContain('sesame');
    },
    120_000,
  );

  it(
    'keeps traces of failed tests, and each test its own part of a shared page',
    { skip: noBrowser },
    async () => {
      const sample = login();
      sample.write({
        'traced.json': {
          timeout: 30_000,
          hookTimeout: 30_000,
          plugins: [{ use: 'screenshots', options: { trace: true, timeout: 20_000 } }],
        },
        'test/shared.test.ts': `
        import { it } from './fixtures.ts';
        it.beforeAll(async ({ browser, siteUrl, shared }) => {
          shared.page = await browser.newPage();
          await shared.page.goto(siteUrl + '/login');
          await shared.page.evaluate(() => console.log('before'));
        });
        const say = (page, text) => page.evaluate((said) => console.log(said), text);
        it('first', async ({ shared, fail }) => fail(await say(shared.page, 'one')));
        it('second', ({ shared }) => say(shared.page, 'two'));
        it('third', async ({ shared, fail }) => fail(await say(shared.page, 'three')));
        it('closed', async ({ page }) => { await page.close(); throw new Error('its own'); });
      `,
      });
      const { tests } = await sample.run(['--config', 'traced.json', 'test/shared.test.ts']);
      const [first, second, third, closed] = Object.values(tests).map(bodiesOf);
      expect(first).toMatchObject({ console: '[log] before\n[log] one', requests: expect.stringMatching(/^GET +200/) });
      expect(second).toEqual({});
      expect(Object.keys(third)).toEqual(['screenshot', 'url', 'console', 'trace.zip']);
      expect(third.console).toBe('[log] three');
      expect(atob(third['trace.zip']).slice(0, 2)).toBe('PK');
      expect(closed['screenshot (page) not captured']).toContain('closed');
      expect(tests.closed.errors.map((error) => error.message)).toEqual(['its own']);
    },
    120_000,
  );

  it('is skipped, with the reason, when there is no browser', async () => {
    const { code, report } = await login().run([], { env: NO_BROWSER });
    const reason = 'no Chromium: put one on PATH, or set CHROMIUM_PATH';
    expect(report.tests).toMatchObject(Array(3).fill({ status: 'skipped', reason }));
    expect(code).toBe(0);
  });

  it('fails when there is no browser and one is required', async () => {
    const { code, report, stdout } = await login().run([], { env: { ...NO_BROWSER, EVERGREEN_REQUIRE_BROWSER: '1' } });
    expect([code, report.summary.error]).toEqual([1, 3]);
    expect(stdout).toContain('no Chromium');
  });
});
