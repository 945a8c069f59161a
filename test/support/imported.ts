// Runs the code that `import` prints through the real constructs.
import * as cdktf from 'cdktf';
import * as constructs from 'constructs';
import ts from 'typescript';
import { cli, documentOf, file } from './cli';
import { newStack, resourcesOf } from './stacks';
import * as lib from '../../src';

const MODULES = { cdktf, constructs, 'cdktf-alicloud-datahub-access': lib };

export function constructIn(code: string) {
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 };
  const exported: any = {};
  new Function('exports', 'require', ts.transpileModule(code, { compilerOptions }).outputText)(
    exported,
    (name) => MODULES[name],
  );
  return exported.ImportedAccess;
}

/** Imports an input, and synthesizes the result in the stack "shop". */
export async function imported(input: object, ...flags: string[]) {
  const { code: exitCode, out, err } = await cli(['import', file(input), '--format', 'json', ...flags]);
  if (exitCode === 2) throw new Error(err);
  const { code, detach, cut, keep } = JSON.parse(out);
  const stack = newStack();
  const access = new (constructIn(code))(stack, 'imported');
  return {
    exitCode,
    code,
    err,
    detach,
    cut,
    keep,
    /** The comments above and below the code, on one line. */
    header: code
      .match(/^\/\/.*/gm)
      .join('\n')
      .replace(/\n\/\/ */g, ' '),
    kinds: access.node.children.map((grant) => grant.constructor.name),
    resources: resourcesOf(stack),
  };
}

/** The old statements that a principal of an export has once the three lists are followed. */
export function statementsLeft(input, { detach, cut }, principal: string) {
  return input.attachments
    .filter(({ principalType, principalName }) => `${principalType}/${principalName}` === principal)
    .flatMap(({ policyName, policyType }) => {
      const isIt = ({ policy }) => policy === (policyType === 'System' ? policyName : `policy/${policyName}`);
      const isForThem = (one) => isIt(one) && one.principals.includes(principal);
      if (detach.some(isForThem)) return [];
      // An edit reaches everyone who has the policy, whoever it was meant for.
      const edit = cut.find((one) => one.copy && isForThem(one)) ?? cut.find((one) => !one.copy && isIt(one));
      return JSON.parse((edit ?? input.policies.find(({ name }) => name === policyName)).document).Statement;
    });
}

/** Imports the statements as a bare policy that Alice has. */
export const importedPolicy = (...statements: object[]) =>
  imported(documentOf(...statements), '--principal', 'user/alice');

/**
 * An export. `holders` gives the policies of each principal, as in `{ 'user/alice': ['write'] }`. A policy is a
 * system policy if its name starts with a capital.
 */
export function exportOf(policies: Record<string, object[]>, holders: Record<string, string[]>, groups = {}) {
  const typeOf = (name) => (/^[A-Z]/.test(name) ? 'System' : 'Custom');
  return {
    format: 'datahub-access-export',
    version: 1,
    accountId: '12121312',
    policies: Object.entries(policies).map(([name, statements]) => ({
      name,
      type: typeOf(name),
      document: JSON.stringify(documentOf(...statements)),
    })),
    attachments: Object.entries(holders).flatMap(([principal, names]) => {
      const [principalType, principalName] = principal.split(/\/(.*)/s);
      return names.map((policyName) => ({
        principalType,
        principalName,
        policyName,
        policyType: typeOf(policyName),
      }));
    }),
    groups: Object.entries(groups).map(([name, members]) => ({ name, members })),
    roles: [],
  };
}
