import { expect, it } from 'evergreen-test';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { project, until } from '../support/project.ts';

it('pauses for a debugger in the first test file, and holds no timeout against the pause', async ({ onFinished }) => {
  const sample = project({
    'a.test.ts': `it('t', () => {\n  debugger;\n}, 1);`,
    'client.cjs': `
      const socket = new WebSocket(process.argv[2]);
      const urls = {};
      let id = 0;
      const send = (method) => socket.send(JSON.stringify({ id: ++id, method }));
      socket.onopen = () => ['Debugger.enable', 'Runtime.runIfWaitingForDebugger'].forEach(send);
      socket.onmessage = ({ data }) => {
        const { method, params } = JSON.parse(data);
        if (method === 'Debugger.scriptParsed') urls[params.scriptId] = params.url;
        if (method !== 'Debugger.paused') return;
        const { scriptId, lineNumber } = params.callFrames[0].location;
        console.log(urls[scriptId].split('/').at(-1) + ':' + (lineNumber + 1));
        setTimeout(send, 10, 'Debugger.resume');
      };
    `,
  });
  const { child, seen, done } = sample.start(['--inspect-brk=127.0.0.1:0']);
  onFinished(() => child.kill());
  const url = await until(() => /ws:\/\/127\.0\.0\.1\S+(?=\s)/.exec(seen.stderr)?.[0]);
  const client = await promisify(execFile)(process.execPath, [
    '--experimental-websocket',
    sample.at('client.cjs'),
    url,
  ]);
  expect([client.stdout, (await done).code]).toEqual(['a.test.ts:1\na.test.ts:2\n', 0]);
});
