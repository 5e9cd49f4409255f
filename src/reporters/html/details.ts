import type { Failure } from '../../protocol/failure.ts';
import type { Attachment, CapturedOutput, Step } from '../../protocol/results.ts';
import { attachmentFileName, mediaTypeOf } from '../attachment-name.ts';
import { type Case, linesOf } from '../cases.ts';
import { type Content, type Markup, markup } from './html-tag.ts';
import { formatDuration, STATUS_LABELS } from './page-data.ts';

/** Text of more lines than this starts folded. */
const OPEN_LINES = 25;

/** A block that scrolls must be reachable by keyboard. */
export function preformatted(content: Content, kind = 'text'): Markup {
  return markup`<pre class="${kind}" tabindex="0"><code>${content}</code></pre>`;
}

function section(title: Content, body: Content, open = true): Markup {
  return markup`<details class="part"${open && ' open'}><summary>${title}</summary>${body}</details>`;
}

function textSection(title: Content, text: string): Markup {
  return section(title, preformatted(text.trimEnd()), text.split('\n', OPEN_LINES + 1).length <= OPEN_LINES);
}

export function listing(failure: Failure): Markup {
  const lines = linesOf(failure).map(({ text, role }) => markup`<span class="line-${role}">${text}${'\n'}</span>`);
  return preformatted(lines, 'listing');
}

function stepList(steps: Step[]): Content {
  const items = steps.map(
    (step) => markup`<li>
      <div><i class="dot ${step.status}" role="img" aria-label="${STATUS_LABELS[step.status]}"></i>
        <span>${step.title}</span><span class="time">${formatDuration(step.durationMs)}</span></div>
      ${stepList(step.steps)}</li>`,
  );
  return items.length > 0 && markup`<ol class="steps">${items}</ol>`;
}

export function capturedSections(captured: CapturedOutput[]): Markup[] {
  const texts = new Map<string, string>();
  for (const { stream, phase, text } of captured) {
    const title = `Captured ${stream} ${phase}`;
    if (text !== '') texts.set(title, (texts.get(title) ?? '') + text);
  }
  return [...texts].map(([title, text]) => textSection(title, text));
}

/** A page or a script among the attachments is shown as its source, and is never given its own type in a link. */
function attachmentSection(attachment: Attachment): Markup {
  const { name, encoding, body } = attachment;
  const type = mediaTypeOf(attachment);
  const title = markup`${name} <span class="muted">${type}</span>`;
  const bytes = Buffer.from(body, encoding);
  const url = (as: string): string => `data:${as};base64,${bytes.toString('base64')}`;
  if (type.startsWith('image/')) return section(title, markup`<img alt="${name}" src="${url(type)}">`);
  if (type.startsWith('video/')) return section(title, markup`<video controls src="${url(type)}"></video>`);
  if (encoding === 'utf8' || /^text\/|[/+](json|xml)$/.test(type)) return textSection(title, bytes.toString());
  const file = attachmentFileName(attachment);
  const link = markup`<a download="${file}" href="${url('application/octet-stream')}">Download ${file}</a>`;
  return section(title, markup`<p>${link} <span class="muted">${Math.ceil(bytes.length / 1024)} KB</span></p>`);
}

/** All that a test left behind besides its verdict. */
export function detailsOf(test: Case): Markup {
  const { retries = [], steps, captured, output, attachments } = test;
  const attempts = retries.map((failures, at) =>
    section(
      `Attempt ${at + 1} of ${retries.length + 1} failed`,
      failures.map(listing),
      test.flaky === true && at === 0,
    ),
  );
  return markup`
    ${attempts}
    ${steps.length > 0 && section('Steps', stepList(steps))}
    ${captured ? capturedSections(captured) : output !== '' && textSection('Captured output', output)}
    ${attachments.length > 0 && markup`<div class="attachments">${attachments.map(attachmentSection)}</div>`}`;
}
