// The libraries that are bundled into dist/ keep their licences there.
import fs from 'node:fs';
import path from 'node:path';

export function writeLicences(root, inputs) {
  const folders = inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  const notices = [...new Set(folders)].toSorted().map((folder) => {
    const dir = path.resolve(root, folder);
    const { name, version, license } = JSON.parse(fs.readFileSync(path.join(dir, 'package.json'), 'utf8'));
    const file = fs.readdirSync(dir).find((entry) => /^licen[cs]e/i.test(entry));
    return `# ${name} ${version} (${license})\n\n${file ? fs.readFileSync(path.join(dir, file), 'utf8') : ''}`;
  });
  fs.writeFileSync(path.join(root, 'dist/licences.txt'), notices.join('\n'));
}
