import { mkdirSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { App } from 'cdktf';
import fc from 'fast-check';
import { SEED } from '../support/arbitraries';
import { allow, cli, cliJson, configWith, documentOf, file, onTopic, policy, TOPICS } from '../support/cli';
import { scratch } from '../support/scratch';
import { newStack, publish, synthesized } from '../support/stacks';

const DOCUMENT = documentOf(
  allow('dhs:PutRecords', `${TOPICS}orders`, { StringEquals: { team: '商店 // "x",]' } }),
);
const CLEAN = JSON.stringify(DOCUMENT, null, 2);
const utf16 = (text) => Buffer.from(text, 'utf16le');
const everyCommand = (path) => [
  ['report', path],
  ['lint', path],
  ['check', path, ...onTopic()],
  ['diff', path, path],
];

test.each<[string, any]>([
  ['a BOM', `\uFEFF${CLEAN}`],
  ['UTF-16 from PowerShell', utf16(`\uFEFF${CLEAN.replace(/\n/g, '\r\n')}\r\n`)],
  ['UTF-16 without a BOM', utf16(CLEAN)],
  ['big-endian UTF-16', utf16(`\uFEFF${CLEAN}`).swap16()],
  ['GBK', Buffer.from(CLEAN.replace('商店', '\xc9\xcc\xb5\xea'), 'latin1')],
  ['comments', `/* a "quote [ */\n${CLEAN.replace('"1",', '"1", // {')}`],
  ['trailing commas', CLEAN.replace(/(["\]}])\n/g, '$1,\n')],
  ['a GetPolicy reply', { Policy: { PolicyName: 'p' }, DefaultPolicyVersion: { PolicyDocument: CLEAN } }],
  ["Resource Manager's GetPolicy reply", { Policy: { PolicyName: 'p', PolicyDocument: CLEAN } }],
  ['quotes around it, from jq', JSON.stringify(CLEAN)],
  [
    'a ListPolicyVersions reply',
    {
      PolicyVersions: {
        PolicyVersion: [{ PolicyDocument: '{}' }, { IsDefaultVersion: true, PolicyDocument: CLEAN }],
      },
    },
  ],
])('a file with %s gives the same report as a clean one', async (_name, content) => {
  const clean = await cli(['report', '-'], { stdin: CLEAN });
  expect(clean.out).toContain('商店');
  expect(await cli(['report', file(content)])).toEqual(clean);
});

test.each<[string, any, string]>([
  ['a missing quote', '{\r\n  "Statement": [\r\n    dhs:ListShard"]\r\n}', 'line 3, column 5: syntax error'],
  ['typographic quotes', '{“Version”: "1"}', 'line 1, column 2: syntax error: a typographic'],
  ['a cut file', CLEAN.slice(0, 40), 'line 4, column'],
  [
    'a broken document in a stack',
    configWith({ policy_document: '{"Version" "1"}' }),
    'alicloud_ram_policy.p: line 1, column 12 of the document',
  ],
  ['an empty file', '', 'it is empty'],
  ['a binary plan', Buffer.from('PK\x03\x04\xff', 'latin1'), 'terraform show -json'],
  ["Terraform's state file", { version: 4, lineage: 'x', resources: [] }, 'terraform show -json'],
  ['other JSON', { name: 'x', version: '1.0.0' }, 'no kind of input that we read'],
  ['the log of a plan', '{"@level":"info","type":"version"}\n{"@level":"info"}\n', 'show -json'],
  [
    'lines from setup-terraform',
    '[command]/bin/terraform-bin show -json p\n{}\n',
    'terraform_wrapper: false',
  ],
  ['millions of empty objects', `[${'{},'.repeat(2_000_000)}{}]`, 'millions of values'],
  ['text that looks like one of our unknowns', documentOf(allow('a:b', '\uE0000.YQ\uE001')), 'U+E000'],
  ['deep nesting', '['.repeat(100_000), 'nests more than 100 deep'],
  ['a huge policy', documentOf(allow('a:b', 'x'.repeat(2 ** 20))), 'more than 1 MiB'],
  [
    'locals that double',
    configWith(
      { policy_document: '${local.l30}' },
      {
        locals: Object.fromEntries(
          Array.from({ length: 31 }, (_, n) => [`l${n}`, n ? `\${local.l${n - 1}}`.repeat(2) : 'x']),
        ),
      },
    ),
    'more than 4 MiB',
  ],
])('%s is refused by every command, with the reason', async (_name, content, message) => {
  for (const args of everyCommand(file(content))) {
    expect(await cli(args)).toEqual({ code: 2, out: '', err: expect.stringContaining(message) });
  }
});

test('a file past the size limit, or no file, is refused', async () => {
  const path = file('{}');
  truncateSync(path, 128 * 2 ** 20 + 1);
  expect((await cli(['report', path])).err).toContain('more than 128 MiB');
  expect((await cli(['report', `${path}.missing`])).err).toContain('no such file');
});

test("a folder is read by its manifest, and HCL or an empty one isn't taken for no access", async () => {
  const stack = newStack();
  publish(stack);
  synthesized(stack);
  const { outdir } = App.of(stack);
  mkdirSync(join(outdir, 'stacks/stale'));
  for (const path of [outdir, join(outdir, 'stacks/shop')]) {
    expect((await cliJson('report', path)).principals).toHaveLength(1);
  }
  writeFileSync(join(outdir, 'stacks/shop/cdk.tf'), '');
  expect((await cli(['report', outdir])).err).toContain('HCL');
  expect((await cli(['report', scratch()])).code).toBe(2);
});

test('a pattern with 40 stars is answered', async () => {
  const stars = policy(
    allow('dhs:PutRecords', `${TOPICS}${'*a'.repeat(40)}b`),
    allow(`dhs:${'*e'.repeat(40)}`, '*a'.repeat(40)),
  );
  expect((await cli(['check', stars, ...onTopic('PutRecords', 'a'.repeat(120))])).code).toBe(1);
  expect((await cli(['diff', policy(allow('oss:*', '*')), stars])).code).toBe(1);
  for (const command of ['report', 'lint']) expect((await cli([command, stars])).code).toBe(0);
});

test('any JSON in any place gets an answer or a reason, never a crash', async () => {
  const shapes = [
    (junk) => ({ Version: '1', Statement: junk }),
    (junk) => documentOf(allow(junk, junk)),
    (junk) => documentOf(allow('dhs:*', '*', { IpAddress: junk, DateEquals: { k: junk } })),
    (junk) => configWith(junk),
    (junk) =>
      configWith({ policy_document: junk, statement: junk, count: junk }, { provider: { alicloud: junk } }),
    (junk) => ({
      format_version: '1.2',
      prior_state: junk,
      resource_changes: [{ type: 'alicloud_ram_policy', mode: 'managed', change: { after: junk } }],
    }),
  ];
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...shapes), fc.jsonValue({ maxDepth: 3 }), async (shape, junk) => {
      for (const args of everyCommand(file(shape(junk)))) {
        expect((await cli(args)).err).not.toMatch(/Error\)|\n\s+at /);
      }
    }),
    { seed: SEED, numRuns: 150 },
  );
});

test('an HCL file is refused as HCL', async () => {
  expect((await cli(['report', file('terraform {\n}\n')])).err).toContain('without --hcl');
});
