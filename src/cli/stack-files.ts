// The files in a stack's folder that Terraform reads beside `cdk.tf.json`. We do not parse them.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { valueAt } from '../readers/hcl/values';
import { isUnreadType, READ_TYPES } from '../readers/resource-types';
import { OTHER_FILES } from '../readers/stacks';
import { MODULES_WITH_RAM } from '../readers/stored-declarations';
import { isRecord } from '../util/input';

export const STACK_FILE = 'cdk.tf.json';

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

/** Whether the Terraform files in a folder, or below it, name a type of resource that bears on access. */
function namesRamType(folder: string): boolean {
  return readdirSync(folder, { withFileTypes: true }).some((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return namesRamType(path);
    if (!/\.(tf|tofu)(\.json)?$/.test(entry.name)) return false;
    // A type follows `resource` in HCL, and is a key in JSON.
    const found = readFileSync(path, 'utf8').matchAll(/\bresource\s+"?([\w-]+)|"([\w-]+)"\s*:\s*[{[]/g);
    return [...found].some(([, inHcl, type = inHcl]) => READ_TYPES.has(type) || isUnreadType(type));
  });
}

function modulesWithRam(config: unknown, folder: string): string[] {
  const modules = valueAt(config, 'module');
  return Object.entries(isRecord(modules) ? modules : {}).flatMap(([name, block]) => {
    const source = `${valueAt(block, 'source')}`;
    const isHere = /^\.\.?[/\\]/.test(source) && existsSync(join(folder, source));
    return isHere && namesRamType(join(folder, source)) ? `module.${name}` : [];
  });
}

/** The JSON of a stack, with what the other files of its folder show. */
export function withFilesBeside(config: Record<string, unknown>, folder: string): Record<string, unknown> {
  return {
    ...config,
    [OTHER_FILES]: otherFilesIn(folder),
    [MODULES_WITH_RAM]: modulesWithRam(config, folder),
  };
}
