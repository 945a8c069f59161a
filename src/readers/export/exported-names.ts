// Code may have names that only Terraform knows, such as a subscription's id. An export of the account shows them.
// Each unknown is one name, and never a pattern: `subscriptions/${id}` can be `subscriptions/42`, but not `…/*`.
import { comparableName } from '../../evaluator/identity';
import { Parsed } from '../../evaluator/policy';
import { groupBy, sortedSet } from '../../util/collections';
import { isRecord } from '../../util/input';
import { hasUnknown, splitAtUnknowns } from '../../util/unknown';
import { Facts, Link, withPrincipal } from '../facts';
import { mapValues } from '../resources/values';

/** Each string after its key, so that a Resource fits only a Resource, and a whole unknown document fits nothing. */
function stringsIn(value: unknown, key: string = ''): string[] {
  if (typeof value === 'string') return [`${key}\n${value}`];
  if (Array.isArray(value)) return value.flatMap((one) => stringsIn(one, key));
  return isRecord(value) ? Object.entries(value).flatMap(([name, one]) => stringsIn(one, name)) : [];
}

const stringsOf = (facts: readonly { texts: readonly Parsed[] }[] = []): string[] =>
  facts.flatMap(({ texts }) => texts.flatMap(({ value }) => stringsIn(value)));

class Names {
  /** The name that each unknown is taken to be. */
  public readonly found: Map<string, string> = new Map();

  public fill(text: string): string {
    const pieces = hasUnknown(text) ? splitAtUnknowns(text) : [text];
    return pieces.map((piece) => this.found.get(piece) ?? piece).join('');
  }

  public named<T extends { name: string }>(one: T): T {
    return { ...one, name: this.fill(one.name) };
  }

  public fillAll(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((one) => this.fillAll(one));
    if (!isRecord(value)) return typeof value === 'string' ? this.fill(value) : value;
    return mapValues(value, (one) => this.fillAll(one));
  }

  /** Fits each text of the code to a text of the account. One that the code does not explain yet comes first. */
  public learn(ours: readonly string[], theirs: () => readonly string[]): void {
    if (!ours.some(hasUnknown)) return;
    const explained = new Set(ours.map((text) => this.fill(text)));
    const candidates = sortedSet(theirs());
    for (const text of ours) {
      const pieces = splitAtUnknowns(this.fill(text));
      if (pieces.length === 1) continue;
      // A whole value may be an ARN or an address block. Within a text, a name fills one field.
      const isWholeValue = pieces.length === 3 && /^.*\n$/.test(pieces[0]) && pieces[2] === '';
      const name = isWholeValue ? '(acs:[^*?]+|[\\d./]+|[\\dT:+Z-]+|[^*?/:\\n]+)' : '([^*?/:\\n]+)';
      const form = new RegExp(
        `^${pieces.map((piece, index) => (index % 2 ? name : piece.replace(/\W/g, '\\$&'))).join('')}$`,
      );
      const fitting = candidates.filter((one) => form.test(one));
      const match = form.exec(fitting.find((one) => !explained.has(one)) ?? fitting[0] ?? '');
      match?.slice(1).forEach((value, index) => this.found.set(pieces[2 * index + 1], value));
      if (match) explained.add(match[0]);
    }
  }
}

function linksOf({ attachments, memberships, policies }: Facts): string[] {
  const names = new Map(policies.map(({ label, name }) => [label, name]));
  return [
    ...attachments.map(
      ({ principal, policyName, policyLabel = '' }) =>
        `${principal.kind}\n${principal.name}\n${names.get(policyLabel) ?? policyName}`,
    ),
    ...memberships.map(({ principal, group }) => `member\n${principal.name}\n${group}`),
  ];
}

function learnTexts(names: Names, code: Facts, exported: Facts): void {
  const policies = groupBy(exported.policies, ({ name }) => name);
  const held = groupBy(
    exported.attachments,
    ({ principal }) => `${principal.kind}/${comparableName(principal)}`,
  );
  for (const policy of code.policies) {
    // After an upgrade a policy keeps its first name, so look at the policies of its principals too.
    const ofItsPrincipals = (): string[] =>
      code.attachments
        .filter(({ policyLabel, policyName }) => policyLabel === policy.label || policyName === policy.name)
        .flatMap(
          ({ principal }) => held.get(`${principal.kind}/${comparableName(names.named(principal))}`) ?? [],
        )
        .flatMap(({ policyName }) => stringsOf(policies.get(policyName)));
    const named = policies.get(names.fill(policy.name));
    names.learn(stringsOf([policy]), () => (named ? stringsOf(named) : ofItsPrincipals()));
  }
  const trusts = groupBy(exported.trusts, ({ role }) => comparableName(role));
  for (const trust of code.trusts) {
    names.learn(stringsOf([trust]), () => stringsOf(trusts.get(comparableName(names.named(trust.role)))));
  }
}

/** The code with the names that fit the export. `names` says what each unknown was taken to be. */
export function withExportedNames(
  code: Facts,
  exported: Facts,
): { facts: Facts; names: ReadonlyMap<string, string> } {
  const names = new Names();
  names.learn(linksOf(code), () => linksOf(exported));
  learnTexts(names, code, exported);
  if (names.found.size === 0) return { facts: code, names: names.found };
  const linked = <T extends Link>(link: T): T => withPrincipal(link, names.fill(link.principal.name));
  const filled = (texts: readonly Parsed[]): Parsed[] =>
    texts.map(({ value, problems, source }) => ({ value: names.fillAll(value), problems, source }));
  const facts: Facts = {
    ...code,
    policies: code.policies.map((one) => ({ ...names.named(one), texts: filled(one.texts) })),
    attachments: code.attachments.map((one) => ({ ...linked(one), policyName: names.fill(one.policyName) })),
    memberships: code.memberships.map((one) => ({ ...linked(one), group: names.fill(one.group) })),
    groupOwners: code.groupOwners.map((one) => ({
      ...one,
      group: names.fill(one.group),
      users: one.users.map((user) => names.fill(user)),
    })),
    trusts: code.trusts.map((one) => ({ ...one, role: names.named(one.role), texts: filled(one.texts) })),
    made: code.made.map((one) => names.named(one)),
  };
  return { facts, names: names.found };
}
