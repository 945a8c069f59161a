// Runs users' TypeScript in this process, against the source. That is far cheaper than ts-node.
import * as cdktf from 'cdktf';
import { ModuleKind, ScriptTarget, transpile } from 'typescript';
import * as lib from '../../src';
import { scratch } from '../support/scratch';

/** `globals` are the names that the code uses without an import. It gives the code's exports. */
export function evaluate(source, globals) {
  const code = transpile(source, { module: ModuleKind.CommonJS, target: ScriptTarget.ES2022 });
  const exports = {};
  new Function('exports', ...Object.keys(globals), `{${code}\n}`)(exports, ...Object.values(globals));
  return exports;
}

/** Runs one file of an app, and gives the folder that it synthesizes to. `sourceOf` takes a name such as `main.ts`. */
export function runApp(sourceOf: (file: string) => string, entry = 'main') {
  const outdir = scratch();
  class App extends cdktf.App {
    constructor() {
      super({ outdir, stackTraces: false });
    }
  }
  const modules = {
    cdktf: { ...cdktf, App },
    'cdktf-alicloud-datahub-access': lib,
    'node:test': { test: (_name, body) => body() },
  };
  const require = (name) =>
    (modules[name] ??= name.startsWith('./')
      ? evaluate(sourceOf(`${name.slice(2)}.ts`), { require })
      : jest.requireActual(name));
  require(`./${entry}`);
  return outdir;
}

/** Runs blocks that have a `stack` and no imports, and gives that stack. */
export function runBlocks(...blocks: string[]) {
  const stack = new cdktf.TerraformStack(new cdktf.App({ outdir: scratch(), stackTraces: false }), 'shop');
  new lib.AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });
  evaluate(blocks.join('\n'), { ...lib, TerraformOutput: cdktf.TerraformOutput, stack });
  return stack;
}

export function outdirOf(stack) {
  const app = cdktf.App.of(stack);
  app.synth();
  return app.outdir;
}
