// Reads one policy: a bare document, or a saved reply of GetPolicy, ListPolicyVersions or GetRole.
import { DEFAULT_ACCOUNT } from '../../evaluator/account';
import { InputError } from '../../evaluator/errors';
import { DocumentParser, kindOfPolicy, Parsed } from '../../evaluator/policy';
import { ANY_ACCOUNT, Facts, factsOf } from '../facts';
import { asParsed } from '../resources/documents';
import { valueAt } from '../resources/values';

export interface SinglePolicy {
  readonly text: Parsed;
  /** Of the policy, or of the role whose trust it is. */
  readonly name?: string;
  readonly system?: boolean;
}

function defaultVersionIn(versions: unknown): unknown {
  const chosen = [versions].flat().filter((version) => valueAt(version, 'IsDefaultVersion') === true);
  if (chosen.length !== 1) {
    throw new InputError('this list of versions does not have exactly one default. Pass a GetPolicy reply.');
  }
  return valueAt(chosen[0], 'PolicyDocument');
}

export function policyInReply(json: unknown, parse: DocumentParser): SinglePolicy | undefined {
  const versions = valueAt(json, 'PolicyVersions', 'PolicyVersion');
  const document =
    valueAt(json, 'DefaultPolicyVersion', 'PolicyDocument') ??
    valueAt(json, 'PolicyVersion', 'PolicyDocument') ??
    valueAt(json, 'Policy', 'PolicyDocument') ??
    valueAt(json, 'Role', 'AssumeRolePolicyDocument') ??
    (versions === undefined ? undefined : defaultVersionIn(versions)) ??
    // As `jq` prints a document without -r.
    (typeof json === 'string' && json.trimStart().startsWith('{') ? json : undefined);
  if (document === undefined) return undefined;
  const name = valueAt(json, 'Policy', 'PolicyName') ?? valueAt(json, 'Role', 'RoleName');
  return {
    text: typeof document === 'string' ? parse(document) : asParsed(document),
    name: typeof name === 'string' ? name : undefined,
    system: valueAt(json, 'Policy', 'PolicyType') === 'System',
  };
}

/** A policy with no principal: whoever holds it. */
export function bareFacts(label: string, { text, system }: SinglePolicy): Facts {
  const holder = { kind: 'policy', name: '', account: DEFAULT_ACCOUNT } as const;
  if (kindOfPolicy(text) === 'trust') {
    return factsOf('policy', { trusts: [{ label, role: holder, texts: [text], exists: true }] });
  }
  const attachment = {
    address: label,
    principal: holder,
    policyName: label,
    policyLabel: label,
    exists: true,
  };
  return factsOf('policy', {
    policies: [{ label, name: label, account: ANY_ACCOUNT, system, texts: [text] }],
    attachments: [{ ...attachment, policyType: 'Custom' }],
  });
}

/** The same policy as something that another input lacks, if the reply says what it is called. */
export function supplementFacts(label: string, { text, name, system }: SinglePolicy): Facts | undefined {
  if (name === undefined) return undefined;
  if (kindOfPolicy(text) === 'trust') {
    const role = { kind: 'role', name, account: ANY_ACCOUNT } as const;
    return factsOf('policy', { trusts: [{ label, role, texts: [text], exists: true }] });
  }
  return factsOf('policy', {
    policies: [{ label: system ? name : label, name, account: ANY_ACCOUNT, system, texts: [text] }],
  });
}
