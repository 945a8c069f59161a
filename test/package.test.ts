// The package as users get it, outside the checkout. Peers are copied from our own install, so that nothing
// here needs a registry.
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Account } from './support/account';
import { allowed } from './support/reference';
import { run } from './support/run';
import { ROOT, scratch } from './support/scratch';
import { statementsOf } from './support/stacks';

let tarball;

beforeAll(() => {
  const folder = scratch();
  const staged = join(folder, 'staged');
  const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const bundled = (manifest.bundledDependencies ?? []).map((name) => `node_modules/${name}`);
  for (const path of [...manifest.files, ...bundled]) {
    cpSync(join(ROOT, path), join(staged, path), { recursive: true });
  }
  // Some versions of npm run `prepare` in spite of --ignore-scripts, which would rewrite `lib` under other tests.
  writeFileSync(join(staged, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  tarball = join(
    folder,
    run(staged, 'npm', ['pack', '--offline', '--silent', '--pack-destination', folder]).trim(),
  );
});

function appOn(core) {
  const folder = scratch();
  const modules = join(folder, 'node_modules');
  writeFileSync(join(folder, 'package.json'), '{}');
  run(folder, 'npm', ['install', '--offline', '--legacy-peer-deps', tarball]);
  // As with the alias `cdktf@npm:cdktn`, a cdktn app has two copies of its core.
  for (const name of new Set(['cdktf', core])) {
    cpSync(join(ROOT, 'node_modules', core), join(modules, name), { recursive: true });
  }
  for (const name of ['constructs', '@types']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(modules, name));
  }

  const main = readFileSync(join(ROOT, 'examples/existing-topics/main.ts'), 'utf8');
  writeFileSync(join(folder, 'main.ts'), main.replace("from 'cdktf'", `from '${core}'`));
  const options = ['--strict', '--module', 'node16', '--target', 'es2022', '--types', 'node'];
  // These halve the time, and leave only TypeScript's own declarations unchecked.
  const quickNode = [
    '--no-turbo-inlining',
    '--single-threaded-gc',
    '--min-semi-space-size=32',
    '--max-semi-space-size=64',
  ];
  const tsc = [...quickNode, join(ROOT, 'node_modules/typescript/bin/tsc'), '--skipDefaultLibCheck'];
  run(folder, 'node', [...tsc, '--lib', 'es2022', ...options, 'main.ts']);
  run(folder, 'node', ['main.js']);
  return folder;
}

test.each(['cdktf', 'cdktn'])(
  'a TypeScript app on %s type-checks and synthesizes from the tarball',
  (core) => {
    const folder = appOn(core);
    const { resource } = JSON.parse(readFileSync(join(folder, 'cdktf.out/stacks/shop/cdk.tf.json'), 'utf8'));
    expect(run(folder, 'npx', ['--offline', 'datahub-access', 'report', 'cdktf.out'])).toContain(
      'publish to shop/orders',
    );
    expect(allowed(statementsOf(resource, 'user/checkout'))).toEqual(['GetTopic', 'ListShard', 'PutRecords']);
  },
);

test("the tarball does not install Alibaba Cloud's client, and export says how to", async () => {
  const folder = scratch();
  const installed = (...path) =>
    readdirSync(join(folder, ...path, 'node_modules')).filter((name) => !name.startsWith('.'));
  // Links stand for the peers, so npm resolves peers as it does for a user.
  const peers = ['cdktf', 'constructs'].map((name) => {
    const { version } = JSON.parse(readFileSync(join(ROOT, 'node_modules', name, 'package.json'), 'utf8'));
    const peer = scratch();
    writeFileSync(join(peer, 'package.json'), JSON.stringify({ name, version }));
    return peer;
  });
  writeFileSync(join(folder, 'package.json'), '{}');
  run(folder, 'npm', ['install', '--offline', ...peers, tarball]);
  expect(installed()).toEqual(['cdktf', 'cdktf-alicloud-datahub-access', 'constructs']);
  expect(installed('node_modules/cdktf-alicloud-datahub-access')).toEqual(['commander', 'jsonc-parser']);

  const bin = join(folder, 'node_modules/cdktf-alicloud-datahub-access/lib/cli/bin.js');
  expect(await (await Account.start()).command({ bin })).toEqual({
    code: 2,
    out: '',
    err: expect.stringContaining('npm install --save-dev @alicloud/openapi-core'),
  });
});

test('a command that crashes exits with 2, and not with the 1 of a gain', () => {
  const bin = join(scratch(), 'bin.js');
  cpSync(join(ROOT, 'lib/cli/bin.js'), bin);
  expect(spawnSync(process.execPath, [bin, '--version'], { encoding: 'utf8' })).toMatchObject({
    status: 2,
    stderr: 'datahub-access: crashed (MODULE_NOT_FOUND), and has no answer.\n',
  });
});

test('synthesis does not load the evaluator', () => {
  const script = `require('./lib'); console.log(Object.keys(require.cache).join('\\n'))`;
  expect(run(ROOT, 'node', ['-e', script])).not.toMatch(/evaluator.decide/);
});

test('synthesis loads nothing beyond the peers, and the command never loads CDKTF', () => {
  const loaded = (entry) => {
    const script = `require('./lib/${entry}'); console.log(Object.keys(require.cache).join('\\n'))`;
    return [
      ...new Set(
        [...run(ROOT, 'node', ['-e', script]).matchAll(/node_modules\/([^/]+).*/g)].map((match) => match[1]),
      ),
    ].sort();
  };
  expect(loaded('index.js')).toEqual(['cdktf', 'constructs']);
  expect(loaded('cli/main.js')).toEqual(['commander', 'jsonc-parser']);
});
