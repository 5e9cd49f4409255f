// Adds the judge's counts, from its TAP output, to those of Evergreen's own JSON report.
import fs from 'node:fs';

const [reportPath, logPath] = process.argv.slice(2);
const log = fs.readFileSync(logPath, 'utf8');
const judged = (word) => Number(new RegExp(`^# ${word} (\\d+)$`, 'm').exec(log)?.[1] ?? 0);
const report = fs.existsSync(reportPath) ? JSON.parse(fs.readFileSync(reportPath, 'utf8')) : null;
const { passed = 0, xfailed = 0, failed = 0, error = 0, xpassed = 0 } = report?.summary ?? {};
const failures = judged('fail') + failed + error + xpassed + (report?.errors.length ?? 0);

console.log(`${judged('pass') + passed + xfailed} passed, ${failures} failed`);
if (!report || failures > 0) process.exitCode = 1;
