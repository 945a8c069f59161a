// Joins policies, attachments and memberships into who holds what.
import { staysAfterDeploy } from './supplements';
import { Accounts, likelySame } from '../../evaluator/account';
import { Doubt } from '../../evaluator/doubt';
import { Attachment, Identity, identityKey, IdentityName, ownRules } from '../../evaluator/identity';
import { Model } from '../../evaluator/model';
import { Policy, readPolicy } from '../../evaluator/policy';
import {
  isDeny,
  opaqueAllow,
  opaqueRules,
  Rule,
  ruleJson,
  rulesWhen,
  whenInForce,
} from '../../evaluator/rule';
import { storedTruth } from '../../evaluator/stored-truth';
import { reachesDataHub, systemRules } from '../../evaluator/system-rules';
import { all, any, maybe, not, presumed, Truth } from '../../evaluator/truth';
import { displayText, fingerprint, mayEqual, reasonFor } from '../../evaluator/unknown-labels';
import { namesDataHub, UnrelatedTest, unrelatedTest, withoutUnrelated } from '../../evaluator/unrelated';
import { compareText, getOrAdd, groupBy } from '../../util/collections';
import { hasUnknown } from '../../util/unknown';
import { ANY_ACCOUNT, AttachmentFact, Facts, Link, MembershipFact, storedKeyOf, TrustFact } from '../facts';

type AttachedPolicy = Omit<Attachment, 'exists'>;

/** The rules of a policy that has one of these texts. Any change of any of them makes all of them new. */
function rulesOfOneOf(policies: readonly Policy[]): readonly Rule[] {
  if (policies.length === 1) return policies[0].rules;
  const byText = groupBy(policies, ({ rules }) =>
    fingerprint(rules.map((rule) => [ruleJson(rule), storedTruth(rule.inForce)])),
  );
  if (byText.size === 1) return policies[0].rules;
  const texts = [...byText.keys()].sort();
  const reason = Doubt.of('severalTexts', ...new Set(policies.map(({ label }) => label)));
  return [...byText].flatMap(([text, same]) => {
    const isChosen = all([
      maybe(`text ${text} of ${texts}`, reason),
      any(same.map(({ exists = true }) => exists)),
    ]);
    return rulesWhen(same.at(-1)!.rules, isChosen);
  });
}

/** Finds the policy that an attachment names. */
class PolicyFinder {
  private readonly byName: ReadonlyMap<string, Policy[]>;
  private readonly byLabel: ReadonlyMap<string, Policy[]>;
  private readonly found: Map<string, AttachedPolicy> = new Map();

  constructor(
    policies: readonly Policy[],
    private readonly accounts: Accounts,
    private readonly isUnrelated: UnrelatedTest,
  ) {
    this.byName = groupBy(policies, ({ system = false, name }) => `${system} ${name}`);
    this.byLabel = groupBy(policies, ({ label }) => label);
  }

  public find(attachment: AttachmentFact): AttachedPolicy {
    const { policyName, policyType, policyLabel, principal } = attachment;
    const isSystem = policyType === 'System' && !hasUnknown(policyName);
    const key = JSON.stringify([policyName, policyType, policyLabel, principal.account]);
    return getOrAdd(this.found, key, () =>
      isSystem ? this.system(policyName, principal.account) : this.custom(attachment),
    );
  }

  private system(name: string, account: string): AttachedPolicy {
    const policy = this.byName.get(`true ${name}`)?.[0];
    if (policy) {
      return { name, system: true, policy, rules: policy.rules.map((rule) => ({ ...rule, system: true })) };
    }
    return { name, system: true, rules: this.isUnrelated(name, account) ? [] : systemRules(name) };
  }

  private custom({ policyName, policyType, policyLabel, principal }: AttachmentFact): AttachedPolicy {
    const referred = this.byLabel.get(policyLabel ?? '') ?? [];
    const name = referred[0]?.name || policyName;
    const mayBeSystem = policyType !== 'Custom' && reachesDataHub(name);
    const named = mayBeSystem ? [] : [...new Set([...referred, ...(this.byName.get(`false ${name}`) ?? [])])];
    // A policy's text counts only in its own account.
    const isHere = ({ account }: Policy): Truth =>
      account === ANY_ACCOUNT || likelySame(this.accounts, account!, principal.account);
    const here = named.filter((policy) => isHere(policy) === true);
    if (here.length > 0) {
      const [policy, ...otherTexts] = here;
      return { name: policy.label, system: false, policy, otherTexts, rules: rulesOfOneOf(here) };
    }

    const nearby = named.filter((policy) => isHere(policy) !== false);
    const reason = hasUnknown(name) ? reasonFor(name) : Doubt.of('customPolicy', name);
    const lacking = this.isUnrelated(name, principal.account)
      ? []
      : opaqueRules(displayText(name), `custom ${name}`, reason);
    const rules = [
      ...nearby.flatMap((policy) => rulesWhen(policy.rules, isHere(policy))),
      ...rulesWhen(lacking, not(any(nearby.map(isHere)))),
    ];
    return { name: displayText(name), system: false, unresolvedName: name, otherTexts: nearby, rules };
  }
}

const isSameUnknown = (address: string): Truth =>
  maybe(`named as guessed ${address}`, Doubt.of('atApply', `the principal of ${address}`));

/** An attribute that we do not know may limit an attachment or a membership, as a resource group does. */
function isUnlimited(link: Link): Truth {
  const { address, unknownAttributes = [] } = link;
  if (unknownAttributes.length === 0) return true;
  const doubt = Doubt.of('unknownAttribute', address, unknownAttributes.join(', '));
  return maybe(`unlimited ${storedKeyOf(link)} ${unknownAttributes}`, doubt);
}

function attachmentOf(fact: AttachmentFact, attached: AttachedPolicy): Attachment {
  const { address, resourceGroup, guessedName, guessedPolicy } = fact;
  const inScope =
    resourceGroup === undefined || maybe(`scope ${resourceGroup}`, Doubt.of('resourceGroup', address));
  // A Deny that may be on another principal, or in another policy, must not hide an Allow.
  const doubt = Doubt.of('derivedPolicyName', address);
  const isAsGuessed = !guessedPolicy || maybe(`policy as guessed ${address}`, doubt);
  const isCertain = all([
    !guessedName || isSameUnknown(address),
    isAsGuessed,
    !fact.isPast || staysAfterDeploy(fact),
  ]);
  const known =
    isCertain === true
      ? attached.rules
      : attached.rules.map((rule) => (isDeny(rule) ? whenInForce(rule, isCertain) : rule));
  const other = { ...opaqueAllow(address, address, doubt), inForce: not(isAsGuessed) };
  const rules = guessedPolicy && !known.some(({ opaque }) => opaque) ? [...known, other] : known;
  // An unknown resource group may turn out to be the whole account.
  const isScoped = resourceGroup !== undefined && !hasUnknown(resourceGroup);
  return {
    ...attached,
    address,
    resourceGroup,
    rules: isScoped ? rules.map((rule) => ({ ...rule, inResourceGroup: true })) : rules,
    exists: all([fact.exists, inScope, isUnlimited(fact)]),
  };
}

function staysInGroup({ principal, group }: MembershipFact, { groupOwners: owners, accounts }: Facts): Truth {
  const { name: user, account } = principal;
  const evicted = owners.some(
    (owner) =>
      mayEqual(owner.group, group) &&
      accounts.same(owner.account, account) !== false &&
      !owner.users.includes(user),
  );
  const reason = Doubt.of('eviction', displayText(user), displayText(group));
  return !evicted || maybe(`stays ${user} in ${group}`, reason);
}

/** A role's trust is not ours to refuse, so a text that we cannot read may trust anyone. */
function readTrustFact({ label, texts }: TrustFact, isBare: boolean): Policy[] {
  return texts.map((text) => {
    const policy = readPolicy(label, text, 'trust');
    if (isBare || !policy.problems.some(({ fatal }) => fatal)) return policy;
    const identity = fingerprint([text.value, text.source]);
    return {
      ...policy,
      rules: [opaqueAllow(label, identity, Doubt.of('faultyTrust', label))],
      problems: policy.problems.map((problem) => ({ ...problem, code: 'grammar', fatal: false })),
    };
  });
}

export function assemble(facts: Facts): Model {
  const isUnrelated = unrelatedTest(facts.unrelated, facts.accounts);
  const policies = facts.policies.flatMap(({ texts, ...fact }) =>
    texts.map((text) => ({ ...readPolicy(fact.label, text), ...fact })),
  );
  const finder = new PolicyFinder(
    policies,
    facts.accounts,
    (name, account) => isUnrelated(name, account) && !namesDataHub(name),
  );
  const identities = new Map<string, Identity>();
  const identity = (who: IdentityName): Identity =>
    getOrAdd(identities, identityKey(who), () => ({ ...who, attachments: [], groups: [] }));
  // Of two spellings of a role, the one with capitals is its real name, and sorts first.
  const roles = [
    ...facts.trusts.map(({ role }) => role),
    ...facts.attachments.map(({ principal }) => principal),
  ];
  roles
    .filter(({ kind }) => kind === 'role')
    .sort((a, b) => compareText(a.name, b.name))
    .forEach(identity);

  for (const fact of facts.attachments) {
    const attached = finder.find(fact);
    const { attachments } = identity(fact.principal);
    if (!isUnrelated(fact.address, fact.principal.account)) {
      attachments.push(attachmentOf(fact, attached));
      continue;
    }
    // The user's word sets aside only what we cannot decide, and never what names DataHub.
    const isOpen = fact.resourceGroup !== undefined || attached.rules.every(({ opaque }) => opaque);
    const isHidden =
      isOpen && !namesDataHub([fact.policyName, ...attached.rules.flatMap(({ actions }) => actions)].join());
    const settled = { ...fact, unknownAttributes: undefined, guessedPolicy: false };
    attachments.push(attachmentOf(settled, isHidden ? { ...attached, rules: [] } : attached));
  }
  for (const fact of facts.memberships) {
    const { address, principal, guessedName } = fact;
    const { account } = principal;
    const group = identity({ kind: 'group', name: fact.group, account });
    const bringsDeny = (guessedName || fact.isPast) && ownRules(group).some(isDeny);
    const exists = all([
      fact.exists,
      !(guessedName && bringsDeny) || isSameUnknown(address),
      !(fact.isPast && bringsDeny) || presumed(staysAfterDeploy(fact)),
      fact.isActual || staysInGroup(fact, facts),
      isUnrelated(address, account) || isUnlimited(fact),
    ]);
    identity(principal).groups.push({ group, exists, address });
  }
  const trustPolicies = facts.trusts.flatMap((fact) => {
    const texts = readTrustFact(fact, facts.kind === 'policy');
    const role = identity(fact.role);
    role.trust = [...(role.trust ?? []), ...rulesWhen(rulesOfOneOf(texts), fact.exists)];
    return texts.map((policy) => ({ ...policy, account: fact.role.account }));
  });

  const ownPolicies = policies.filter(({ system }) => !system || facts.kind === 'policy');
  return new Model([...identities.values()], ownPolicies, trustPolicies, {
    ...facts,
    unread: withoutUnrelated(facts.unread, facts.unrelated),
    made: new Set(facts.made.map(identityKey)),
    roleArns: new Map(facts.made.flatMap(({ arn, name }) => (arn ? [[arn, name]] : []))),
  });
}
