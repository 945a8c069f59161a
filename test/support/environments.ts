// Runs `test/fixtures/apps/environments` in this process, after edits to the text of its source.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './scratch';
import { runApp } from '../manual/evaluate';

export const EXAMPLE = join(ROOT, 'test/fixtures/apps/environments');

export type Edit = [file: string, from: string, to: string];

const IMPORTS = `const cdktf = require('cdktf'), lib = require('cdktf-alicloud-datahub-access');\n`;

/** Code in an edit may use all of `cdktf` and `lib` under these names, without an import. */
export function synthesizedExample(edits: Edit[] = []) {
  return runApp((name) => {
    let source = readFileSync(join(EXAMPLE, name), 'utf8');
    for (const [, from, to] of edits.filter(([file]) => `${file}.ts` === name)) {
      if (!source.includes(from)) throw new Error(`${name} no longer has "${from}". Correct the edit.`);
      source = source.replace(from, () => to);
    }
    return IMPORTS + source;
  });
}
