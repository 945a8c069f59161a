// The guides' code does what they say, and the command prints what they show.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { outdirOf, runApp, runBlocks } from './evaluate';
import { blocksOf, commandsIn, read } from './pages';
import { Operation, Principal, StackAccess } from '../../src';
import { cli } from '../support/cli';
import { scratch } from '../support/scratch';
import { policiesOf, resourcesOf, warningsOf } from '../support/stacks';

const codeOf = (page, language?) => blocksOf(page, language).map(({ code }) => code);
const EXAMPLE = 'examples/environments';

/** Runs a command of a page, with real paths in place of its short ones, and gives its exit code. */
async function expectShown({ args, output }, paths) {
  const { code, out, err } = await cli(args.map((arg) => paths[arg] ?? arg));
  const shown = Object.keys(paths).reduce((text, name) => text.replaceAll(paths[name], name), out + err);
  expect(shown).toMatch(output);
  return code;
}

describe('the README', () => {
  const [first, existing] = codeOf('README.md', 'ts');

  test('shows the policy of its first block, which is the quick start', () => {
    const documents = policiesOf(resourcesOf(runBlocks(first))).map((one) => JSON.parse(one.policy_document));
    expect(documents).toEqual(codeOf('README.md', 'json').map((code) => JSON.parse(code)));
    expect(read('examples/quickstart/main.ts')).toContain(first);
  });

  test('makes only policies for topics that exist', () => {
    expect(Object.keys(resourcesOf(runBlocks(existing))).sort()).toEqual([
      'alicloud_ram_group_policy_attachment',
      'alicloud_ram_policy',
      'alicloud_ram_role_policy_attachment',
    ]);
  });

  test('shows the real output of diff', async () => {
    const [diff] = codeOf('README.md', 'console').flatMap(commandsIn);
    const paths = {
      'old/cdktf.out': outdirOf(runBlocks(first)),
      'cdktf.out': outdirOf(runBlocks(first, 'orders.grantSubscribe(checkout);')),
    };
    expect(await expectShown(diff, paths)).toBe(1);
  });

  test('has the same code in Chinese', () => {
    const withoutComments = (page) => codeOf(page).map((code) => code.replace(/ +#.*/g, ''));
    expect(withoutComments('docs/README.zh-CN.md')).toEqual(withoutComments('README.md'));
  });
});

describe('Getting started', () => {
  const PAGE = 'docs/getting-started.md';
  const fileOf = (name) => blocksOf(PAGE).find(({ file }) => file === name)!.code;
  const withGain = (name) =>
    fileOf(name).replace('orders.grantPublish(checkout);', '$& orders.grantSubscribe(checkout);');
  const [report, check] = codeOf(PAGE, 'console').flatMap(commandsIn);

  test("has the settings and the versions that the example's tests run with", () => {
    for (const name of ['cdktf.json', 'tsconfig.json']) {
      expect(JSON.parse(fileOf(name))).toEqual(JSON.parse(read(`${EXAMPLE}/${name}`)));
    }
    const { dependencies, devDependencies } = JSON.parse(read(`${EXAMPLE}/package.json`));
    const pins = [...codeOf(PAGE, 'sh')[0].matchAll(/(\S+)@(\S+)/g)].map(([, ...pin]) => pin);
    expect(pins).toHaveLength(6);
    expect({ ...dependencies, ...devDependencies }).toMatchObject(Object.fromEntries(pins));
  });

  test('its test passes, and fails after the change', () => {
    runApp(fileOf, 'access.test');
    expect(() => runApp(withGain, 'access.test')).toThrow('GetRecords');
  });

  test('its gate passes, and fails after the change', async () => {
    const paths = { 'cdktf.out': runApp(fileOf), 'access.txt': join(scratch(), 'access.txt') };
    expect(await expectShown(report, paths)).toBe(0);
    writeFileSync(paths['access.txt'], (await cli(['snapshot', paths['cdktf.out'], '--only-datahub'])).out);
    expect(await expectShown({ ...check, output: /./ }, paths)).toBe(0);
    expect(await expectShown(check, { ...paths, 'cdktf.out': runApp(withGain) })).toBe(1);
  });
});

describe('Recipes', () => {
  const [setUp, ...recipes] = blocksOf('docs/recipes.md', 'ts');
  const ACCESS = {
    'A topic with columns': [/support can publish to shop.refunds/],
    'Function Compute': [
      /billing can be assumed by Service fc.aliyuncs.com/,
      /billing can commit offsets of shop.orders/,
    ],
    'Pods on ACK': [
      /storefront can be assumed by .*serviceaccount:shop:storefront/,
      /storefront can publish to shop.orders/,
    ],
    'Flink and DataWorks': [
      /flink can commit offsets of shop.orders/,
      /dataworks can subscribe to shop.orders/,
    ],
    'Analysts who read all but one topic': [
      /analysts can read project shop .*limited by 1 Deny/,
      /analysts .*GetRecords on shop.payments/,
    ],
    'A partner in another account': [
      /carrier can be assumed by .*6543210987654321.*externalid/i,
      /carrier can subscribe/,
    ],
    'Access that expires': [/auditor can subscribe to shop.orders.*2030-01-31/],
    'Topics that exist already': [
      /tracker can publish to web.clicks/,
      /funnel can commit offsets of web.clicks/,
    ],
  };

  test.each(recipes)('$heading gives its access, with no warning', ({ heading, code }) => {
    const stack = runBlocks(setUp.code, code);
    const snapshot = StackAccess.of(stack).snapshot();
    for (const line of ACCESS[heading]) expect(snapshot).toMatch(line);
    outdirOf(stack);
    expect(warningsOf(stack)).toEqual([]);
  });

  test('all can be pasted into Getting started, and the auditor is locked out in time', () => {
    const main = blocksOf('docs/getting-started.md').find(({ file }) => file === 'main.ts')!.code;
    expect(main).toContain(setUp.code);
    const body = main.slice(main.indexOf(setUp.code), main.indexOf('app.synth()'));
    const access = StackAccess.of(runBlocks(body, ...recipes.map(({ code }) => code)));
    const request = { operation: Operation.GET_RECORDS, project: 'shop', topic: 'orders' };
    access.assertCan(Principal.user('auditor'), { ...request, time: '2030-01-31T10:00:00Z' });
    access.assertCannot(Principal.user('auditor'), { ...request, time: '2030-01-31T10:00:01Z' });
  });
});

test('Reviewing access shows the real output for the example', async () => {
  const paths = { 'cdktf.out': runApp((name) => read(`${EXAMPLE}/${name}`)) };
  const codes: number[] = [];
  for (const command of codeOf('docs/review.md', 'console').flatMap(commandsIn)) {
    codes.push(await expectShown(command, paths));
  }
  expect(codes).toEqual([0, 0, 1]);
});
