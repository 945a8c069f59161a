// The access of a model as text that users commit. Its words come from `format-1.ts` and `words.ts` alone.
import { FORMAT_1 } from './format-1';
import { arnWords, conditionWords, ifWords, isPlainPattern, quoted } from './words';
import { DEFAULT_ACCOUNT } from '../../evaluator/account';
import { Attachment, Identity, IdentityName, ownRules } from '../../evaluator/identity';
import { Model } from '../../evaluator/model';
import { actionsMayMeet, PatternIndex, patternsOf } from '../../evaluator/pattern-overlap';
import { everything, isDeny, Rule } from '../../evaluator/rule';
import { trustedOf } from '../../evaluator/trust';
import { LEFT_OUT_STACK } from '../../evaluator/unrelated';
import { isAccountId } from '../../ram/account';
import { getOrAdd, groupBy, sortedSet } from '../../util/collections';
import { policiesHeldElsewhere } from '../outside-effects';
import { HeldActions } from '../vocabulary';

export const SNAPSHOT_HEADER = '# datahub-access snapshot, format 1';
/** Ends the first line of a snapshot or a drift file that has the scope of `--only-datahub`. */
export const SCOPE_MARK = ', only DataHub';

/** The end of a line about a principal, and the requests that it is about. */
interface Fact {
  readonly text: string;
  readonly denies: boolean;
  readonly reach: readonly Rule[];
}

function subjectOf({ kind, name, account }: IdentityName): string {
  if (kind === 'policy') return 'the policy';
  return `${kind}/${quoted(name)}${account === DEFAULT_ACCOUNT ? '' : `@${account}`}`;
}

const reaching = (actions: readonly string[], resources: readonly string[]): Rule => ({
  ...everything('Allow'),
  actions,
  resources,
});

/** Rules with one effect under one condition. How they are split into statements makes no difference. */
function layerFacts(rules: readonly Rule[], ending: string): Fact[] {
  const denies = isDeny(rules[0]);
  const fact = (what: string, reach: readonly Rule[]): Fact => ({
    text: `${denies ? 'is denied' : 'can'} ${what}${ending}`,
    denies,
    reach,
  });
  const held: HeldActions = new Map();
  const facts: Fact[] = [];
  for (const rule of rules) {
    const allBut = (what: string, list: readonly string[]): string =>
      `every ${what} but ${sortedSet(list.map(quoted)).join(', ')}`;
    for (const pattern of patternsOf(rule)) {
      const isPlain = !rule.notAction && !rule.notResource && isPlainPattern(pattern);
      const arnNames = isPlain ? FORMAT_1.arnNamesOf(pattern) : undefined;
      const named = arnNames ? arnWords(arnNames, true) : quoted(pattern);
      const target = rule.notResource ? allBut('resource', rule.resources) : named;
      for (const action of rule.notAction ? ['*'] : rule.actions) {
        if (isPlain && FORMAT_1.holdIfSpeltOut(held, action, pattern)) continue;
        const what = rule.notAction
          ? allBut('action', rule.actions)
          : quoted(FORMAT_1.spellingOf(action) ?? action);
        facts.push(fact(`${denies ? '' : 'do '}${what} on ${target}`, [reaching([action], [pattern])]));
      }
    }
  }
  for (const { words, arnNames, isNamed, needs } of FORMAT_1.matches(held, denies)) {
    const reach = needs.map(({ action, arn }) => reaching([action], [arn]));
    facts.push(fact(`${words} ${arnWords(arnNames, isNamed)}`, reach));
  }
  return facts;
}

function ruleFacts(rules: readonly Rule[]): Fact[] {
  const endingOf = ({ condition, inForce = true }: Rule): string =>
    conditionWords(condition) + ifWords(inForce);
  const unread = rules
    .filter(({ opaque }) => opaque)
    .map((rule) => ({
      text: `${isDeny(rule) ? 'may be denied' : 'may do'} anything${endingOf(rule)}`,
      denies: isDeny(rule),
      reach: [rule],
    }));
  const layers = groupBy(
    rules.filter(({ opaque }) => !opaque),
    (rule) => rule.effect + endingOf(rule),
  );
  return [...unread, ...[...layers.values()].flatMap((layer) => layerFacts(layer, endingOf(layer[0])))];
}

/** A policy that is known only by its name is listed by that name. */
function namedPolicyOf(attachment: Attachment): Fact[] {
  const { system, name, unresolvedName, policy, otherTexts = [], rules, exists } = attachment;
  if (!system && (policy || unresolvedName === undefined || otherTexts.length > 0)) return [];
  const text = `has the ${system ? `system policy ${quoted(name)}` : `policy ${quoted(unresolvedName!)}, whose text is not here`}`;
  return [{ text: text + ifWords(exists), denies: false, reach: rules }];
}

function ownFacts({ attachments: all, trust = [] }: Pick<Identity, 'attachments' | 'trust'>): Fact[] {
  const attachments = all.filter(({ isOutOfScope }) => !isOutOfScope);
  const read = attachments.filter((one) => one.policy || namedPolicyOf(one).length === 0);
  const trusted = trust.flatMap((rule) =>
    rule.resources.flatMap((pattern) => {
      const { type, name } = trustedOf(pattern);
      const actions = sortedSet(rule.actions.map(quoted)).join(', ');
      const isUsual = actions === 'sts:AssumeRole' && !rule.notAction;
      const how = isUsual ? '' : `, with ${rule.notAction ? 'all but ' : ''}${actions}`;
      const who = pattern === '*' ? 'anyone' : `${type} ${quoted(name)}`;
      const ending = how + conditionWords(rule.condition) + ifWords(rule.inForce ?? true);
      return {
        text: `${isDeny(rule) ? 'cannot' : 'can'} be assumed by ${who}${ending}`,
        isException: isDeny(rule),
      };
    }),
  );
  const exceptions = new Set(trusted.filter(({ isException }) => isException).map(({ text }) => text)).size;
  return [
    ...attachments.flatMap(namedPolicyOf),
    ...ruleFacts(ownRules({ attachments: read })),
    ...trusted.map(({ text, isException }) => ({
      text: text + limitWords(isException ? 0 : exceptions),
      denies: false,
      reach: [],
    })),
  ];
}

/** The ends of the lines about some policies and some trust. */
export function factsAbout(held: Pick<Identity, 'attachments' | 'trust'>): string[] {
  return ownFacts(held).map(({ text }) => text);
}

function limitWords(denies: number): string {
  return denies === 0 ? '' : ` (limited by ${denies} ${denies === 1 ? 'Deny' : 'Denies'})`;
}

/** Each Allow counts the Denies that limit it. So removing a Deny, too, adds a line. */
function withLimits(facts: readonly Fact[], pooled: readonly Fact[]): string[] {
  const denies = pooled.filter((fact) => fact.denies);
  if (denies.length === 0) return facts.map(({ text }) => text);
  const byPattern = groupBy(
    denies.flatMap(({ text, reach }) =>
      reach.flatMap((rule) => patternsOf(rule).map((pattern) => ({ text, rule, pattern }))),
    ),
    ({ pattern }) => pattern,
  );
  const index = new PatternIndex(byPattern.keys(), true);
  return facts.map((fact) => {
    const limits = (fact.denies ? [] : fact.reach).flatMap((allow) =>
      patternsOf(allow)
        .flatMap((pattern) => index.overlapping(pattern))
        .flatMap((pattern) => byPattern.get(pattern)!)
        .filter(({ rule }) => actionsMayMeet(rule, allow)),
    );
    return fact.text + limitWords(new Set(limits.map(({ text }) => text)).size);
  });
}

function principalLines(model: Model): string[] {
  const known = new Map<Identity, Fact[]>();
  const factsOf = (identity: Identity): Fact[] => getOrAdd(known, identity, () => ownFacts(identity));
  const deniesOf = (identity: Identity): Fact[] => factsOf(identity).filter(({ denies }) => denies);
  return model.identities.flatMap((identity) => {
    const groups = identity.groups.map(({ group }) => group);
    const memberships = identity.groups.flatMap(({ group, exists }) => {
      const others = [identity, ...groups].filter((one) => one !== group).flatMap(deniesOf);
      const reach =
        others.length > 0 ? factsOf(group).flatMap((fact) => (fact.denies ? [] : fact.reach)) : [];
      return withLimits(
        [{ text: `is in ${subjectOf(group)}${ifWords(exists)}`, denies: false, reach }],
        others,
      );
    });
    const own = withLimits(factsOf(identity), [identity, ...groups].flatMap(deniesOf));
    return [...own, ...memberships].map((text) => `${subjectOf(identity)} ${text}`);
  });
}

const HIDDEN_WORDS = { default: 'declared in place of its default', module: 'declared with this source' };

function inputLines(model: Model): string[] {
  const { unread, credentials, unrelated } = model.input;
  const policies = policiesHeldElsewhere(model).flatMap(({ name = '', account = DEFAULT_ACCOUNT, rules }) => {
    const facts = ruleFacts(rules);
    const subject = `whoever holds policy/${quoted(name)}${account === DEFAULT_ACCOUNT ? '' : `@${account}`}`;
    return withLimits(facts, facts).map((text) => `${subject} ${text}`);
  });
  const isByStack = (account?: string): boolean => model.input.accounts.isByStack && !isAccountId(account);
  // Where all access is in numbered accounts, format 1 has never named a stack, such as one with only a network.
  const isNumbered = model.accounts.size > 0 && [...model.accounts].every(isAccountId);
  const isLeftUnnamed = (account: string = ''): boolean => isNumbered && account.startsWith('stack-');
  const parts = [
    ...groupBy(
      unread.filter(({ type }) => type !== LEFT_OUT_STACK),
      ({ type, fingerprint, account }) =>
        `not read: ${quoted(type)} #${fingerprint}${isByStack(account) && !isLeftUnnamed(account) ? `, in ${account}` : ''}`,
    ),
  ];
  const isNews = (login: string, account: string): boolean =>
    login !== account && !isLeftUnnamed(account) && !(login === DEFAULT_ACCOUNT && isByStack(account));
  return [
    ...policies,
    ...parts.map(([line, same]) => (same.length > 1 ? `${line}, ${same.length} times` : line)),
    ...[...credentials].flatMap(([account, logins]) =>
      [...logins]
        .filter((login) => isNews(login, account))
        .map((login) => `account ${account} is reached with ${login}`),
    ),
    ...model.input.hiddenByDeclarations.map(
      ({ kind, stack, name, fingerprint }) =>
        `${HIDDEN_WORDS[kind]}: ${quoted(`${stack}:${name}`)} #${fingerprint}`,
    ),
    ...unrelated.map((name) => `declared unrelated: ${quoted(name)}`),
  ];
}

export function snapshot(model: Model): string {
  const header = SNAPSHOT_HEADER + (model.input.onlyDatahub ? SCOPE_MARK : '');
  return `${[header, ...sortedSet([...principalLines(model), ...inputLines(model)])].join('\n')}\n`;
}
