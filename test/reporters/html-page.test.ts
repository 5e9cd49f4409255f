import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'evergreen-test';
import { launchChromium, noBrowser } from '../../fixtures/login/test/chromium.ts';
import { project, until } from '../support/project.ts';
import { savedReport, savedTest } from './documents.ts';

const MARKUP = '</script></noscript><img src=x onerror="document.title=1">';
const failure = (message) => ({ errors: [{ kind: 'assertion', message }] });
const text = (name, contentType, body) => ({ name, contentType, encoding: 'utf8', body });

const SMALL = savedReport([
  savedTest('cart.ts::cart::adds', 'passed', { suite: 'api', durationMs: 900, output: 'one added', tags: ['smoke'] }),
  savedTest('cart.ts::cart::totals', 'failed', { suite: 'api', durationMs: 100, ...failure('off by ninety') }),
  savedTest('cart.ts::ships', 'skipped', { suite: 'api', reason: 'no courier' }),
  savedTest(`odd.ts::${MARKUP}`, 'failed', {
    suite: MARKUP,
    ...failure(MARKUP),
    output: MARKUP,
    steps: [{ title: MARKUP, status: 'failed' }],
    attachments: [text(MARKUP, 'text/html', MARKUP), text('b', `image/png"${MARKUP}`, MARKUP)],
  }),
  savedTest('odd.ts::100% #1 & é?', 'passed', { suite: MARKUP, output: MARKUP }),
]);

const LARGE = savedReport(
  Array.from({ length: 50_000 }, (_, at) =>
    at % 100 === 0
      ? savedTest(`big.ts::row ${at}.`, 'failed', failure(`wrong ${at}`))
      : savedTest(`big.ts::row ${at}.`, 'passed'),
  ),
);

describe('the HTML report in a browser', { skip: noBrowser }, () => {
  const options = { title: 'Shop <tests>', description: 'Every night' };
  const sample = project({ 'small.json': SMALL, 'large.json': LARGE });
  let browser;

  beforeAll(async () => {
    sample.write({ 'titled.json': { reporters: [{ use: 'html', path: 'small.html', options }] } });
    await sample.cli(['report', 'small.json', '--config', 'titled.json']);
    await sample.cli(['report', 'large.json', '--reporter', 'html=large.html']);
    browser = await launchChromium();
  }, 120_000);
  afterAll(() => browser?.close(), 60_000);

  /** Opens a report with no network. The test fails if the page throws or asks for another file. */
  async function open({ onFinished }, name, { hash = '', ...settings } = {}) {
    const page = await browser.newPage({ offline: true, ...settings });
    const url = pathToFileURL(sample.at(name)).href;
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('request', (request) => request.url().startsWith(url) || faults.push(request.url()));
    onFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url + hash);
    return page;
  }

  const cells = async (row) => (await row.innerText()).replace(/\s+/g, ' ').trim();

  it('has the title, and the counts, pass rate and time of each suite, file and describe', async (context) => {
    const page = await open(context, 'small.html');
    expect(await page.title()).toBe('Shop <tests>');
    expect(await page.locator('.description').innerText()).toBe('Every night');
    expect(await cells(page.locator('.suite > summary').first())).toBe('api 1 1 1 50% 1.00 s');
    expect(await cells(page.locator('.file > summary').first())).toBe('cart.ts 1 1 1 50% 1.00 s');
    expect(await cells(page.locator('.describe > summary').first())).toBe('cart 1 1 50% 1.00 s');
    expect(await page.locator('#slowest a').first().innerText()).toBe('cart › adds');
  });

  it('searches, filters and unfolds by keyboard alone', async (context) => {
    const page = await open(context, 'small.html');
    const titles = () => page.locator('.test > summary .name > span:nth-child(2)').allInnerTexts();
    await page.keyboard.type('/CART ninety');
    expect(await titles()).toEqual(['totals']);
    expect(await page.locator('.card').count()).toBe(1);
    await page.locator('#search').fill('');
    for (const key of ['Tab', 'Tab', 'Tab', 'Space']) await page.keyboard.press(key);
    expect(await titles()).toEqual(['ships']);
    expect(await page.locator('#failures').isVisible()).toBe(false);
    await page.locator('.test > summary').press('Enter');
    await page.getByText('Skipped: no courier').waitFor();
  });

  it('links to each test', async (context) => {
    const page = await open(context, 'small.html');
    await page.locator('.test > summary', { hasText: '100% #1' }).click();
    const hash = await page.getByText('Link to this test').getAttribute('href');
    const linked = await open(context, 'small.html', { hash });
    expect(await linked.locator(':focus').innerText()).toContain('100% #1 & é?');
    expect(await linked.locator('.wanted pre').innerText()).toBe(MARKUP);
  });

  it("shows a test's text as text, even with its security policy off", async (context) => {
    const page = await open(context, 'small.html', { bypassCSP: true });
    await page.locator('#search').fill('onerror');
    const card = page.locator('.card');
    expect(await card.locator('h3, .steps span:not(.time), pre.text').allInnerTexts()).toEqual(Array(4).fill(MARKUP));
    expect(await page.locator('[onerror]').count()).toBe(0);
  });

  it("follows the reader's colour scheme, and switches on request", async (context) => {
    const page = await open(context, 'small.html', { colorScheme: 'dark' });
    const red = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
    expect(await red()).toBeLessThan(50);
    await page.getByRole('button', { name: 'Theme' }).click();
    expect(await red()).toBeGreaterThan(200);
  });

  it('shows every failure with scripts off', async (context) => {
    const page = await open(context, 'large.html', { javaScriptEnabled: false });
    expect(await page.locator('.card').count()).toBe(500);
    expect(await page.locator('.listing').last().innerText()).toContain('wrong 49900');
  });

  it('draws a page at a time of 50,000 tests, and can reach any of them', async (context) => {
    const page = await open(context, 'large.html', { hash: '#test=big.ts::row%2049999.' });
    expect(await page.locator('*').count()).toBeLessThan(4000);
    expect(await page.locator(':focus').innerText()).toContain('row 49999.');
    await page.locator('#cards .more').click();
    expect(await page.locator('.card').count()).toBe(60);
    await page.locator('#search').fill('wrong 31400');
    await until(async () => (await page.locator('#matches').innerText()) === '1 of 50,000');
    expect(await page.locator('.card .listing').innerText()).toContain('wrong 31400');
  });
});
