// Builds the wheel and its source archive in dist/python, from the compiled `lib`. jsii-pacmak generates the
// bindings, and we add the two modules of `python/` to them.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const ROOT = join(__dirname, '..');
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const BINDINGS: string = manifest.jsii.targets.python.module;
/** A package of its own, because importing the bindings starts jsii's runtime. */
const COMMAND = `${BINDINGS}_command`;

function run(command: string, args: string[]): void {
  execFileSync(command, args, { cwd: ROOT, stdio: 'inherit' });
}

function insertBefore(file: string, line: string, added: string[]): void {
  const parts = readFileSync(file, 'utf8').split(`\n${line}\n`);
  if (parts.length !== 2) {
    throw new Error(`jsii-pacmak no longer writes one line "${line}" in ${file}. Adapt this script.`);
  }
  writeFileSync(file, [parts[0], ...added, '', line, parts[1]].join('\n'));
}

function addArgumentChecks(project: string): void {
  const folder = join(project, 'src', BINDINGS);
  cpSync(join(ROOT, 'python/arguments.py'), join(folder, '_arguments.py'));
  const bindings = join(folder, '__init__.py');
  // `python -O` would skip jsii's type checks, and jsii then takes `conditions=[]` as no conditions.
  writeFileSync(bindings, readFileSync(bindings, 'utf8').replaceAll('if __debug__:', 'if True:'));
  insertBefore(bindings, 'publication.publish()', [
    'from ._arguments import check_arguments_in',
    'check_arguments_in(globals())',
  ]);
}

function replaceLauncher(project: string): void {
  const folder = join(project, 'src', COMMAND);
  mkdirSync(folder);
  cpSync(join(ROOT, 'python/command.py'), join(folder, '__init__.py'));
  const bundled = manifest.bundledDependencies.map((name: string) => `node_modules/${name}`);
  for (const path of ['package.json', 'lib', ...bundled]) {
    cpSync(join(ROOT, path), join(folder, 'package', path), {
      recursive: true,
      dereference: true,
      filter: (source) => !/\.(ts|map|tsbuildinfo)$/.test(source),
    });
  }
  insertBefore(join(project, 'setup.py'), 'setuptools.setup(**kwargs)', [
    'del kwargs["scripts"]',
    `kwargs["entry_points"] = {"console_scripts": ["datahub-access = ${COMMAND}:main"]}`,
    `kwargs["packages"].append("${COMMAND}")`,
    `kwargs["package_data"]["${COMMAND}"] = ["package/**/*"]`,
    // Otherwise setuptools warns that each folder of JavaScript could be imported.
    'kwargs["include_package_data"] = False',
  ]);
}

const generated = mkdtempSync(join(tmpdir(), 'datahub-access-'));
try {
  const project = join(generated, 'python');
  const output = join(ROOT, 'dist/python');
  run('jsii-pacmak', ['--target', 'python', '--code-only', '--outdir', generated]);
  addArgumentChecks(project);
  replaceLauncher(project);
  rmSync(output, { recursive: true, force: true });
  run('sh', ['python/tool.sh', 'build', '--quiet', '--outdir', output, project]);
} finally {
  rmSync(generated, { recursive: true, force: true });
}
