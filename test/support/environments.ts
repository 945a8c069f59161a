// Runs `test/fixtures/apps/environments` in this process, after edits to the text of its source.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as cdktf from 'cdktf';
import { ModuleKind, ScriptTarget, transpile } from 'typescript';
import { ROOT, scratch } from './scratch';
import * as lib from '../../src';

export const EXAMPLE = join(ROOT, 'test/fixtures/apps/environments');

export type Edit = [file: string, from: string, to: string];

/** Code in an edit may use all of `cdktf` and `lib` under these names, without an import. */
export function synthesizedExample(edits: Edit[] = []) {
  const outdir = scratch();
  class App extends cdktf.App {
    constructor() {
      super({ outdir, stackTraces: false });
    }
  }
  const modules = { cdktf: { ...cdktf, App }, 'cdktf-alicloud-datahub-access': lib };
  const load = (name) => {
    if (!name.startsWith('./')) return modules[name] ?? jest.requireActual(name);
    if (modules[name]) return modules[name];
    let source = readFileSync(join(EXAMPLE, `${name}.ts`), 'utf8');
    for (const [, from, to] of edits.filter(([file]) => `./${file}` === name)) {
      if (!source.includes(from)) throw new Error(`${name}.ts no longer has "${from}". Correct the edit.`);
      source = source.replace(from, () => to);
    }
    const code = transpile(source, { module: ModuleKind.CommonJS, target: ScriptTarget.ES2022 });
    new Function('exports', 'require', 'cdktf', 'lib', code)((modules[name] = {}), load, cdktf, lib);
    return modules[name];
  };
  load('./main');
  return outdir;
}
