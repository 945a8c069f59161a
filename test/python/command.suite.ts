import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installWheel } from './installed';
import { CASES } from '../promises/cases';
import { Account } from '../support/account';
import { ROOT, scratch } from '../support/scratch';

const INPUTS = join(ROOT, 'test/promises/inputs');

let installed: string;
let javascript: string;
beforeAll(() => {
  const { folder } = installWheel();
  const [version] = readdirSync(join(folder, 'lib'));
  installed = join(folder, 'bin/datahub-access');
  javascript = join(folder, 'lib', version, 'site-packages/cdktf_alicloud_datahub_access_command/package');
});

function outcome([command, ...args]: string[], { input = '' as string | Buffer, env = {} } = {}) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd: INPUTS,
    env: { PATH: process.env.PATH, HOME: scratch(), ALIBABA_CLOUD_ECS_METADATA_DISABLED: 'true', ...env },
    input,
    encoding: 'utf8',
  });
  return { status, stdout, stderr };
}

/** Runs both commands, and gives the exit code on which they agree. */
function compare(args: string[], input?: Buffer) {
  const underNode = outcome([process.execPath, join(ROOT, 'lib/cli/bin.js'), ...args], { input });
  expect({ args, ...outcome([installed, ...args], { input }) }).toEqual({ args, ...underNode });
  return underNode.status;
}

test('each recorded command line gives the same output and exit code as under Node', () => {
  const lines = Object.values(CASES);
  process.stdout.write(`${lines.length} command lines\n`);
  expect(new Set(lines.map((line) => compare(line.split(' '))))).toEqual(new Set([0, 1, 2, 3]));
});

test.each([
  [['--version'], 0],
  [['--help'], 0],
  [[], 2],
  [['report', '报告 "a" $HOME *.json'], 2],
])('so does %j', (args, code) => {
  expect(compare(args)).toBe(code);
});

test('standard input reaches the command, byte for byte', () => {
  const wide = readFileSync(join(INPUTS, 'wide.json'), 'utf8');
  expect(compare(['diff', 'publish.json', '-'], Buffer.from(wide))).toBe(1);
  expect(compare(['diff', 'wide.json', '-'], Buffer.from(`\uFEFF${wide}`, 'utf16le'))).toBe(0);
  expect(compare(['report', '-'], Buffer.alloc(0))).toBe(2);
});

test("export finds Alibaba Cloud's client where its message says to install it", async () => {
  const account = await Account.start();
  account.addPolicy('reads', { Effect: 'Allow', Action: 'dhs:GetRecords', Resource: '*' });
  account.add('Role/etl', 'reads');
  const project = scratch();
  // `command` gives its script to Node.
  const bin = join(project, 'start.js');
  const options = JSON.stringify({ cwd: project, stdio: 'inherit' });
  const start = `spawnSync(${JSON.stringify(installed)}, process.argv.slice(2), ${options})`;
  writeFileSync(
    bin,
    `process.env.JSII_NODE = process.execPath; process.exitCode = require('node:child_process').${start}.status;`,
  );
  expect(await account.command({ bin })).toMatchObject({
    code: 2,
    err: expect.stringContaining('npm install'),
  });

  mkdirSync(join(project, 'node_modules'));
  symlinkSync(join(ROOT, 'node_modules/@alicloud'), join(project, 'node_modules/@alicloud'));
  expect(await account.command({ bin })).toMatchObject({ code: 0, out: expect.stringContaining('"etl"') });
});

describe('a crash exits with 2, and never with the 1 of a gain', () => {
  const expectCrash = (message: string, env = {}) =>
    expect(outcome([installed, 'diff', 'stack.json', 'stack.json'], { env })).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });

  test('without Node', () => expectCrash('cannot run "node"', { PATH: scratch() }));

  test.each([
    ['exit 1', 'process.version" fails'],
    ['echo v18.20.0', 'v18.20.0 is too old'],
  ])('with a Node that does "%s"', (line, message) => {
    const node = join(scratch(), 'node');
    writeFileSync(node, `#!/bin/sh\n${line}\n`, { mode: 0o755 });
    expectCrash(message, { JSII_NODE: node });
  });

  test('with bad NODE_OPTIONS', () => expectCrash('fails', { NODE_OPTIONS: '--require ./missing.js' }));

  test.each([
    ['lib/cli/bin.js', 'Install the package again'],
    ['lib/cli/main.js', 'crashed (MODULE_NOT_FOUND)'],
  ])('without its %s', (path, message) => {
    const file = join(javascript, path);
    renameSync(file, `${file}.away`);
    try {
      expectCrash(message);
    } finally {
      renameSync(`${file}.away`, file);
    }
  });
});
