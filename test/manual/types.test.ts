// Compiles the manual's TypeScript, and the small apps, against the built package. One program does it all, because
// loading CDKTF's types takes most of the time.
import { join } from 'node:path';
import ts from 'typescript';
import { blocksOf, PAGES } from './pages';
import * as lib from '../../src';
import { ROOT } from '../support/scratch';

const PACKAGE = 'cdktf-alicloud-datahub-access';
const APPS = [
  'examples/quickstart',
  'examples/existing-topics',
  'test/fixtures/apps/environments',
  'test/fixtures/apps/platform',
];

const IMPORTS = `import { ${Object.keys(lib)} } from '${PACKAGE}'; import { Aspects, TerraformOutput } from 'cdktf';`;
/** What a block may use without making it. */
const GIVEN = `
  declare const app: import('cdktf').App;
  declare const stack: import('cdktf').TerraformStack;
  declare const vpcModule: import('cdktf').TerraformModule;
  declare const role: { name: string };
  declare const subscription: { subId: string };`;

/** A block with a file's name stands alone. Any other comes after the first block of its page. */
function sourcesOf(page) {
  const blocks = blocksOf(page, 'ts');
  return blocks.map(({ code, file, line }, index) => {
    const path = join(ROOT, page.replace(/\.md$/, ''), file ?? `line-${line}.ts`);
    if (file || code.startsWith('import ')) return [path, code] as const;
    const first = index > 0 ? blocks[0].code.replace(/^import [^;]*;/gm, '') : '';
    return [path, `${IMPORTS}\n${first}{\n${code}}`] as const;
  });
}

test('every TypeScript block of the manual compiles, and so do the small apps', () => {
  const sources = new Map([[join(ROOT, 'given.d.ts'), GIVEN] as const, ...PAGES.flatMap(sourcesOf)]);
  const options = {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Node16,
    lib: ['lib.es2022.d.ts'],
    types: ['node'],
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => sources.get(join(name)) ?? ts.sys.readFile(name);
  host.fileExists = (name) => sources.has(join(name)) || ts.sys.fileExists(name);
  host.directoryExists = undefined;
  const roots = [...sources.keys(), ...APPS.map((app) => join(ROOT, app, 'main.ts'))];
  const errors = ts.getPreEmitDiagnostics(ts.createProgram(roots, options, host));
  expect(ts.formatDiagnostics(errors, host)).toBe('');
  expect([...sources.keys()]).toContain(join(ROOT, 'docs/getting-started/access.test.ts'));
});
