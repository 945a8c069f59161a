import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { copyOf, installWheel } from './installed';
import { run } from '../support/run';
import { ROOT, scratch } from '../support/scratch';

const EXAMPLE = join(ROOT, 'examples/environments');

let wheel: ReturnType<typeof installWheel>;
beforeAll(() => {
  wheel = installWheel('--requirement', join(__dirname, 'requirements.txt'));
});

/** Runs shell lines as in the activated virtual environment. */
const shell = (cwd: string, lines: string) =>
  run(cwd, 'sh', ['-ec', lines], {
    ...wheel.env,
    PATH: join(wheel.folder, 'bin') + delimiter + process.env.PATH,
  });

function stacksIn(folder: string) {
  const stacks = join(folder, 'cdktf.out/stacks');
  const configOf = (name: string) => JSON.parse(readFileSync(join(stacks, name, 'cdk.tf.json'), 'utf8'));
  return Object.fromEntries(readdirSync(stacks).map((name) => [name, configOf(name)]));
}

function synthesizedInTypeScript() {
  const folder = scratch();
  for (const name of readdirSync(EXAMPLE).filter((one) => /\.(ts|json)$/.test(one))) {
    cpSync(join(EXAMPLE, name), join(folder, name));
  }
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/cdktf-alicloud-datahub-access'));
  for (const name of ['cdktf', 'constructs']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  }
  run(folder, join(ROOT, 'node_modules/.bin/ts-node'), ['--transpile-only', 'main.ts']);
  return folder;
}

describe('the environments example in Python', () => {
  test('gives the same stacks as in TypeScript, which match its approved snapshot', () => {
    const folder = copyOf('example');
    shell(folder, 'python main.py');
    const expected = stacksIn(synthesizedInTypeScript());
    expect(Object.keys(expected.prod.resource)).toContain('alicloud_ram_policy');
    expect(stacksIn(folder)).toEqual(expected);

    cpSync(join(EXAMPLE, 'access.txt'), join(folder, 'access.txt'));
    expect(() =>
      shell(folder, 'datahub-access snapshot cdktf.out --only-datahub --check access.txt'),
    ).not.toThrow();
  });

  test('passes its assertions in pytest', () => {
    expect(shell(copyOf('example'), 'pytest')).toContain('4 passed');
  });
});

test('the code of docs/python.md runs', () => {
  const page = readFileSync(join(ROOT, 'docs/python.md'), 'utf8');
  const blocksIn = (language: string) =>
    [...page.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);
  const folder = scratch();
  // The first line of each is a comment with the name of its file.
  for (const code of blocksIn('python')) writeFileSync(join(folder, /^# (.+)/.exec(code)![1]), code);

  const [install, ...commands] = blocksIn('sh');
  expect(shell(folder, install.replace('pip install', 'pip install --no-index'))).toContain(
    'already satisfied',
  );
  const output = shell(folder, commands.join(''));
  expect(output).toContain('1 passed');
  expect(output).toContain('publish to shop/orders');
});
