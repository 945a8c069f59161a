// The files that Terraform reads beside a stack's `cdk.tf.json`: those in its folder, and its local modules. We do not
// parse them, and only look for signs that they bear on access.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fingerprint } from '../evaluator/unknown-labels';
import { bearsOnAccess } from '../readers/resources/resource-types';
import { isLocalSource, MODULE_READER, ModuleContents } from '../readers/stacks/module-sources';
import { OTHER_FILES } from '../readers/stacks/one-stack';
import { compareText } from '../util/collections';

export const STACK_FILE = 'cdk.tf.json';

/** A type follows `resource` in HCL, and is a key in JSON. */
const RESOURCE_TYPE = /\bresource\s+"?([\w-]+)|"([\w-]+)"\s*:\s*[{[]/g;
/** In JSON, a provider's source such as "aliyun/alicloud" has one slash fewer than a module's. */
const SOURCE = /\bsource"?\s*[=:]\s*"(?![\w-]+\/[\w-]+")([^"]+)"/g;
/** The blocks of HCL that may have a `source` of another kind, up to the next module. */
const OTHER_BLOCKS = /^(resource|data|variable) [^]*?(?=^module |(?![^]))/gm;
const TERRAFORM_FILE = /\.(tf|tofu)(\.json)?$/;
/** A module may take the text of a policy from one of these. */
const DATA_FILE = /\.(json|tpl|tmpl|tftpl|ya?ml)$/;

function otherFilesIn(folder: string): Record<string, string> {
  const names = readdirSync(folder).filter(
    (name) => name !== STACK_FILE && /\.(tf|tofu|tfvars)(\.json)?$/.test(name),
  );
  const hashOf = (name: string): string =>
    createHash('sha256')
      .update(readFileSync(join(folder, name)))
      .digest('hex');
  return Object.fromEntries(names.map((name) => [name, hashOf(name)]));
}

/** The texts of some files, without their layout and their lines of comment. Links to folders are not followed. */
function textsIn(folder: string, names: RegExp, withSubfolders: boolean = false): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => compareText(a.name, b.name))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return withSubfolders ? textsIn(path, names, true) : [];
      if (!names.test(entry.name)) return [];
      return readFileSync(path, 'utf8')
        .split('\n')
        .map((line) => line.trim().replace(/\s+/g, ' '))
        .filter((line) => !/^(#|\/\/|$)/.test(line))
        .join('\n');
    });
}

function contentsOf(module: string): ModuleContents {
  const [texts, remoteSources]: string[][] = [[], []];
  const folders = new Set([module]);
  for (const folder of folders) {
    for (const text of textsIn(folder, TERRAFORM_FILE)) {
      texts.push(text);
      for (const [, source] of text.replace(OTHER_BLOCKS, '').matchAll(SOURCE)) {
        if (isLocalSource(source)) folders.add(resolve(folder, source));
        else remoteSources.push(source);
      }
    }
  }
  const types = [...texts.join('\n').matchAll(RESOURCE_TYPE)].map(([, inHcl, inJson]) => inHcl ?? inJson);
  if (!types.some((type) => bearsOnAccess(type))) return { remoteSources };
  const data = [...folders].flatMap((folder) => textsIn(folder, DATA_FILE, true));
  return { filesWithRam: fingerprint([texts, data]), remoteSources };
}

/** The JSON of a stack, with what the files beside it show. */
export function withFilesBeside(config: Record<string, unknown>, folder: string): Record<string, unknown> {
  const readModule = (source: string): ModuleContents => contentsOf(resolve(folder, source));
  return { ...config, [OTHER_FILES]: otherFilesIn(folder), [MODULE_READER]: readModule };
}
