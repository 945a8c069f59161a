// Finds the Allows that would be wider in the code than in the input, because a Deny cannot be written.
import { definitelyCovers } from './permit';
import { inLowerCase, Translation } from './translate';
import { ACTIONS, findAction } from '../datahub/catalogue';
import { Identity } from '../evaluator/identity';
import { Model } from '../evaluator/model';
import { Rule } from '../evaluator/rule';
import { conditionId } from '../ram/condition';
import { matchesAction } from '../ram/wildcard';
import { getOrAdd } from '../util/collections';

/** RAM may ignore the case of names, and then a Deny on "Secrets" limits an Allow on "secrets". */
function inEitherCase(deny: Rule): Rule {
  if (deny.notResource) return deny;
  return { ...deny, resources: [...new Set([...deny.resources, ...deny.resources.map(inLowerCase)])] };
}

/** An unwritten part of the Deny, if those parts may limit the Allow. */
function limitingPart({ rest, restBeyondCatalogue }: Translation, allow: Rule): Rule | false {
  const { actions } = allow;
  const within = ACTIONS.filter(({ action }) => actions.some((pattern) => matchesAction(pattern, action)));
  const beyond =
    restBeyondCatalogue && actions.some((action) => !findAction(action)) ? [restBeyondCatalogue] : [];
  const parts = [...within.flatMap(({ action }) => rest.get(action) ?? []), ...beyond];
  return parts.length > 0 && !definitelyCovers([allow, ...parts.map(inEitherCase)], [allow]) && parts[0];
}

export class UnwrittenDenies {
  private readonly byPrincipal: Map<Identity, Set<Translation>> = new Map();
  private readonly results: Map<Translation, Map<string, Rule | false>> = new Map();

  /** `deniesOf` gives the translations of the Denies that are attached to a principal itself. */
  constructor(model: Model, deniesOf: (identity: Identity) => readonly Translation[]) {
    for (const principal of model.identities) {
      const denies = deniesOf(principal).filter(
        ({ rest, restBeyondCatalogue }) => rest.size > 0 || restBeyondCatalogue,
      );
      if (denies.length === 0) continue;
      for (const affected of pooledWith(model, principal)) {
        for (const deny of denies) getOrAdd(this.byPrincipal, affected, () => new Set()).add(deny);
      }
    }
  }

  /** An unwritten Deny that may limit this Allow, for the principal itself or for one of its members. */
  public limiting(identity: Identity, allow: Rule): Rule | undefined {
    if (!this.byPrincipal.has(identity)) return undefined;
    const key = JSON.stringify([allow.actions, allow.resources, conditionId(allow.condition)]);
    for (const deny of this.byPrincipal.get(identity)!) {
      const known = getOrAdd(this.results, deny, () => new Map<string, Rule | false>());
      const found = getOrAdd(known, key, () => limitingPart(deny, allow));
      if (found) return found;
    }
    return undefined;
  }
}

/**
 * The principals whose policies RAM may apply together with this one's: a user's groups, or a group's members
 * and their other groups.
 */
export function pooledWith(model: Model, principal: Identity): Set<Identity> {
  const withNamesakes = (some: readonly Identity[]): Identity[] =>
    [...new Set(some)].flatMap((one) => [one, ...model.namesakesOf(one).map(([other]) => other)]);
  const same = withNamesakes([principal]);
  if (principal.kind !== 'user' && principal.kind !== 'group') return new Set(same);

  // Only an export shows every member. Elsewhere, anyone may be in a group whose members are not shown.
  const mayHaveMoreMembers = (one: Identity): boolean =>
    one.kind === 'group' && !model.showsAllOf(one.account) && !model.showsMembersOf(one);
  const inAccount = model.identities.filter((one) => same.some(({ account }) => account === one.account));
  if (same.some(mayHaveMoreMembers)) return new Set(inAccount.filter(({ kind }) => kind !== 'role'));
  const users =
    principal.kind === 'user' ? same : withNamesakes(same.flatMap((group) => model.membersOf(group)));
  const groups = withNamesakes(users.flatMap((user) => user.groups.map(({ group }) => group)));
  return new Set([...same, ...users, ...groups, ...inAccount.filter(mayHaveMoreMembers)]);
}
