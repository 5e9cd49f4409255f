import { createHash } from 'node:crypto';
import { type Report, type Status, STATUSES, type Summary } from '../../protocol/results.ts';
import { type Case, casesByFile, runProblem } from '../cases.ts';
import type { Heading } from '../document.ts';
import { summarize } from '../results.ts';
import script from './browser/main.ts?browser';
import { failureCards } from './cards.ts';
import { preformatted } from './details.ts';
import { type Content, type Markup, markup } from './html-tag.ts';
import { CARDS_AT_ONCE, formatCount, formatDuration, passRate, redCount, STATUS_LABELS } from './page-data.ts';
import { pageFile } from './rows.ts';
import { styles } from './styles/styles.ts';

const WARNINGS_SHOWN = 200;
const TREE_ICON = 'M12 1.5 5.5 10h3L4 17h6.7v5.5h2.6V17H20l-4.5-7h3z';

/** Nothing is fetched and only the page's own script runs, even if some text were to get through unescaped. */
function head(title: string): Markup {
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; img-src data:; media-src data:; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`;
  const icon = `<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 24 24'><path fill='#1a7f4b' d='${TREE_ICON}'/></svg>`;
  return markup`<!doctype html><html lang="en"><head><meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title>
    <link rel="icon" href="data:image/svg+xml,${encodeURIComponent(icon)}">
    <style>${{ source: styles }}</style></head>`;
}

function masthead({ run }: Report, { title, description }: Heading, green: boolean): Markup {
  const facts = [
    run.startedAt.replace(/T(\d\d:\d\d).*Z$/, ' $1 UTC'),
    `Evergreen ${run.evergreen}`,
    `Node ${run.node}`,
    run.workers === 1 ? '1 worker' : `${run.workers} workers`,
    ...run.notes,
  ];
  return markup`<header class="masthead">
    <svg viewBox="0 0 24 24" aria-hidden="true"><path d="${TREE_ICON}"/></svg>
    <div>
      <div class="title"><h1>${title}</h1>
        <span class="verdict ${green ? 'passed' : 'failed'}">${green ? 'Passed' : 'Failed'}</span></div>
      ${description !== '' && markup`<p class="description">${description}</p>`}
      <ul class="facts">${facts.filter(Boolean).map((fact) => markup`<li>${fact}</li>`)}</ul>
    </div>
    <nav class="scripted">
      <a href="#overview">Tests</a><a href="#slow">Slowest</a><button type="button" id="theme">Theme</button>
    </nav>
  </header>`;
}

function figures(summary: Summary, report: Report, fileCount: number): Markup {
  const figure = (label: string, value: string, tone = ''): Markup =>
    markup`<div class="${tone}"><dt>${label}</dt><dd>${value}</dd></div>`;
  const share = (status: Status): Content =>
    summary[status] > 0 && markup`<i class="${status}" style="flex-grow:${summary[status]}"></i>`;
  const red = redCount(summary);
  return markup`<section class="figures" aria-label="Summary"><dl>
    ${figure('Pass rate', passRate(summary))}
    ${figure('Tests', formatCount(report.tests.length))}
    ${figure('Passed', formatCount(summary.passed), summary.passed > 0 ? 'passed' : '')}
    ${figure('Failures', formatCount(red), red > 0 ? 'failed' : '')}
    ${figure('Files', formatCount(fileCount))}
    ${figure('Time', formatDuration(summary.durationMs))}
    </dl><div class="bar">${STATUSES.map(share)}</div></section>`;
}

function toolbar(summary: Summary, tests: Case[]): Markup {
  const filter = (name: string, label: string, count: number): Content =>
    count > 0 &&
    markup`<button type="button" class="${name}" data-filter="${name}" aria-pressed="false">
      <i class="dot ${name}"></i>${label} <b>${formatCount(count)}</b></button>`;
  return markup`<div class="toolbar" role="search">
    <input type="search" id="search" class="scripted" placeholder="Search tests  ( / )" aria-label="Search tests" autocomplete="off">
    <div role="group" aria-label="Filter by status">
      ${STATUSES.map((status) => filter(status, STATUS_LABELS[status], summary[status]))}
      ${filter('flaky', 'Flaky', tests.filter((test) => test.flaky).length)}
    </div></div>`;
}

function warnings({ warnings: all }: Report): Content {
  const items = all
    .slice(0, WARNINGS_SHOWN)
    .map(({ id, message }) => markup`<li>${id !== null && markup`<code>${id}</code> `}${message}</li>`);
  const more = all.length > WARNINGS_SHOWN && markup`<li>and ${formatCount(all.length - WARNINGS_SHOWN)} more</li>`;
  return all.length > 0 && markup`<section><h2>Warnings</h2><ul class="panel warnings">${items}${more}</ul></section>`;
}

/** The whole page, in parts. Failures are plain HTML; the script draws the other tests from data, as they are opened. */
export function* renderPage(report: Report, heading: Heading): Iterable<string> {
  const files = casesByFile(report);
  const tests = files.flatMap((file) => file.tests);
  const summary = summarize(tests, report.summary.durationMs);
  const problem = runProblem(report, files);
  const { cards, positions } = failureCards(files);
  yield markup`${head(heading.title)}<body>
    ${masthead(report, heading, problem === null && redCount(summary) === 0)}<main>
    ${problem !== null && markup`<p class="problem">${problem}</p>`}
    ${figures(summary, report, report.files.length)}
    ${toolbar(summary, tests)}
    <section id="failures"${cards.length === 0 && ' hidden'}><h2>Failures</h2><div id="cards">`.source;
  // With scripts on, a browser reads what is in <noscript> as one piece of text, which costs it next to nothing.
  for (const [at, { source }] of cards.entries()) yield at < CARDS_AT_ONCE ? source : `<noscript>${source}</noscript>`;
  yield markup`</div></section>
    <section id="overview" class="scripted"><h2>Tests <span id="matches" role="status"></span></h2>
      <div class="panel"><div class="row heading" aria-hidden="true">
        <span>Name</span><span class="counts">Results</span><span class="rate">Pass rate</span><span class="time">Time</span>
      </div><div id="tree"></div></div></section>
    <section id="slow" class="scripted"><h2>Slowest tests</h2><ol id="slowest" class="panel"></ol></section>
    ${report.coverageText && markup`<section><h2>Coverage</h2>${preformatted(report.coverageText.trimEnd())}</section>`}
    ${warnings(report)}
    <noscript><p class="muted">Turn scripts on to search, and to see the tests that did not fail.</p></noscript>
    </main><script type="application/json" id="data">[`.source;
  for (const [at, file] of files.entries()) {
    yield (at === 0 ? '' : ',') + JSON.stringify(pageFile(file, positions)).replaceAll('<', '\\u003c');
  }
  yield `]</script><script>${script}</script></body></html>\n`;
}
