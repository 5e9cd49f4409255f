// Random graphs of ES modules that write down all that they can observe.
import fc from 'fast-check';

const MODULES = 5;
const target = fc.nat(MODULES - 1);

/** Each module `m` exports `value_m` (let), `fixed_m` (const), `old_m` (var), `Kind_m`, `read_m`, `bump_m` and a default. */
const part = fc.oneof(
  fc.record({ kind: fc.constantFrom('named', 'namespace', 'default', 'bare', 'star', 'forward', 'group'), to: target }),
  fc.record({ kind: fc.constant('write'), form: fc.nat(11) }),
  fc.record({ kind: fc.constant('shadow'), to: target, form: fc.nat(8) }),
);

export const graphs = fc.record({
  cyclic: fc.boolean(),
  modules: fc.array(
    fc.record({ parts: fc.array(part, { maxLength: 6 }), defaultForm: fc.nat(6), awaits: fc.nat(4), at: fc.nat(6) }),
    { minLength: MODULES, maxLength: MODULES },
  ),
});

const DEFAULTS = [
  'export default function () { return 1 }',
  'export default function named() { return 2 }',
  'export default class {}',
  'export default (() => 3)',
  'export default async function * /* ( */ () {}',
  'export default [4].length;',
  'let late = 5; export { late as default }; late++',
];

const writes = (name) => [
  `${name} = 10`,
  `log(${name}++, ++${name})`,
  `${name} += 3`,
  `;[${name}] = [20]`,
  `;({ a: ${name} = 30 } = {})`,
  `;({ ${name} } = { ${name}: 40 })`,
  `for (${name} of [50, 51]) log(${name})`,
  `for (${name} in { 60: 1 }) {}`,
  `${name} &&= 70`,
  `{ let ${name} = 0; ${name} = 80 }`,
  `log((${name} = 90, ${name}--))`,
  `if (log) ${name} = ${name} = 100; else ${name} = 0`,
];

const shadows = (name) => [
  `log(((${name}) => ${name})('parameter'))`,
  `{ const ${name} = 'block'; log(${name}, { ${name} }) }`,
  `try { throw 'caught' } catch (${name}) { log(${name}) }`,
  `log((function () { { var ${name} = 'var' } return ${name} })())`,
  `for (const ${name} of ['loop']) log(${name})`,
  `log((function ${name}() { return typeof ${name} })())`,
  `${name}: for (;;) break ${name}`,
  `log({ ${name}: 'key' }.${name}, new (class { ${name} = 'field' })().${name})`,
  `switch (1) { case 1: let ${name} = 'case'; default: log(${name}) }`,
];

function statement(part, me, index) {
  const { kind, to, form } = part;
  const from = `'./m${to}.mjs'`;
  const id = `${to}_${index}`;
  if (kind === 'write') return writes(`value_${me}`)[form];
  if (kind === 'shadow')
    return `import { value_${to} as s${id} } from ${from}\n${shadows(`s${id}`)[form]}\nsee(() => s${id})`;
  if (kind === 'bare') return `import ${from}`;
  if (kind === 'star') return `export * from ${from}`;
  if (kind === 'forward') return `export { value_${to} as via${me}_${id}, default as "the ${me} ${id}" } from ${from}`;
  if (kind === 'group') return `export * as group${me}_${id} from ${from}`;
  if (kind === 'default') return `import d${id} from ${from}\nsee(() => d${id}.name ?? d${id})`;
  if (kind === 'namespace')
    return `import * as n${id} from ${from}\nsee(() => n${id}.fixed_${to})\nlater(() => n${id})`;
  return [
    `import { value_${to} as v${id}, old_${to} as o${id}, Kind_${to} as K${id},`,
    `  read_${to} as r${id}, bump_${to} as b${id} } from ${from}`,
    `see(() => ({ v${id} })); see(() => o${id}); see(() => K${id}.name); see(() => r${id}()); see(() => (r${id})\`\`)`,
    `see(() => { log\nb${id}()\nreturn v${id} }); see(() => { v${id} = 1 })`,
    `later(() => v${id})`,
  ].join('\n');
}

export function filesOf({ cyclic, modules }, folder) {
  return Object.fromEntries(
    modules.map(({ parts, defaultForm, awaits, at }, me) => {
      const allowed = parts.filter(({ to }) => to === undefined || cyclic || to > me);
      const lines = allowed.map((part, index) => statement(part, me, index));
      const reads = allowed.flatMap(({ kind, to }, index) => (kind === 'named' ? [`typeof r${to}_${index}`] : []));
      lines.splice(
        Math.min(at, lines.length),
        0,
        `export const fixed_${me} = 'f${me}', { a: other_${me} } = { a: 1 }\nexport class Kind_${me} {}`,
      );
      const text = [
        `log('start ${me}', typeof this)`,
        `export let value_${me} = ${me}`,
        // How many ticks a module waits is not the same, so only one in each graph does.
        awaits === 0 && !cyclic && me === 3 ? `await null; log('woke')` : '',
        ...lines,
        `export var old_${me} = 'o${me}'`,
        `export function read_${me}() { return [typeof this, ${reads.join(', ')}] }`,
        `export function bump_${me}() { value_${me}++ }`,
        DEFAULTS[defaultForm],
        `log('end ${me}')`,
      ];
      return [`${folder}/m${me}.mjs`, text.join('\n')];
    }),
  );
}

/** Imports each graph, and writes what it logged to the file that OUT names. */
export const driver = (count) => `
  import fs from 'node:fs';
  const show = (value, depth = 0) =>
    typeof value === 'function' ? 'function ' + value.name
    : value && typeof value === 'object' ? (depth > 1 ? 'object' : Object.keys(value).map((key) => [key, show(value[key], depth + 1)]))
    : String(value);
  const logs = [];
  for (let index = 0; index < ${count}; index++) {
    const seen = (logs[index] = []);
    const last = [];
    globalThis.log = (...values) => seen.push(JSON.stringify(values.map((value) => show(value))));
    globalThis.see = (read) => { try { log(read()) } catch (error) { log(error.name) } };
    globalThis.later = (read) => last.push(read);
    try { log(await import('./g' + index + '/m0.mjs')) } catch (error) { log('failed', error.name) }
    last.forEach(see);
  }
  fs.writeFileSync(process.env.OUT, JSON.stringify(logs));
`;
