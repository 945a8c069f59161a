// What the user has to know before deploying the imported code.
import { isOwnOutput } from './own-output';
import { Plan } from './plan';
import { oldPolicies } from './quota';
import { isManaged } from './selection';
import { isUnlisted, partsOf, reachesDataHub } from './services';
import { listed } from './text';
import { Translator } from './translate';
import { Model } from '../evaluator/model';
import { isDeny } from '../evaluator/rule';
import { POLICIES_PER_ACCOUNT, POLICIES_PER_PRINCIPAL } from '../ram/quotas';
import { hasWildcard } from '../ram/wildcard';
import { groupBy, sortedSet } from '../util/collections';

/** What keeps an import from being complete, apart from missing access. */
export function obstaclesOf(model: Model, plan: Plan): string[] {
  const unread = model.input.unread.filter(({ mayAttach }) => mayAttach).map(({ address }) => address);
  const overQuota = [...groupBy(model.identities, ({ account }) => account).values()].flatMap((inAccount) => {
    const old = new Set(inAccount.flatMap(oldPolicies)).size;
    const room = inAccount.reduce((sum, who) => sum + (plan.get(who)?.room ?? 0), 0);
    if (room === 0 || old + room <= POLICIES_PER_ACCOUNT) return [];
    return (
      `The account needs room for ${old + room} custom policies (${old} old, ${room} new), and RAM's standard ` +
      `quota is ${POLICIES_PER_ACCOUNT}. Import some principals at a time with --principal, or have the quota raised`
    );
  });
  return [
    ...(unread.length > 0
      ? [
          `We cannot read ${listed(unread)}, which may attach more policies. Import an export, or pass --unrelated`,
        ]
      : []),
    ...overQuota,
  ];
}

/** What neither the code nor the old policies will have. It is no operation of the catalogue. */
function droppedNotes(plan: Plan, translator: Translator): (string | false)[] {
  const replaced = [...plan.values()].flatMap(({ remainders, calls }) => {
    // A system policy that the code attaches keeps its patterns.
    const attached = calls.filter(({ recipe }) => recipe.systemPolicy).flatMap(({ sources }) => sources);
    return remainders
      .filter(({ statement, stays }) => stays[0] !== statement && reachesDataHub(statement))
      .map(({ statement }) => statement)
      .filter(({ policy }) => !attached.includes(policy));
  });
  const parts = [...new Set(replaced)].flatMap((rule) => (isDeny(rule) ? [rule] : partsOf(rule).dataHub));
  const patterns = parts.flatMap((part) => {
    const rest = translator.translate(part).restBeyondCatalogue;
    return rest?.notAction
      ? ['NotAction']
      : (rest?.actions ?? []).filter(
          (one) => /^(dhs:|\*)/i.test(one) && hasWildcard(one) && !isUnlisted(one),
        );
  });
  const dead = parts.flatMap((part) =>
    translator.translate(part).dead.map((text) => `${text} (${part.policy})`),
  );
  return [
    patterns.length > 0 &&
      `The code lists today's operations in place of ${listed(sortedSet(patterns), 10)}. It will not match one that DataHub adds later`,
    dead.length > 0 && `RAM is not known to check these, so they are left out: ${listed(dead)}`,
  ];
}

export function notesOf(model: Model, plan: Plan, translator: Translator): string[] {
  const labelsOf = (some: Model['identities']): string => listed(some.map((who) => model.label(who)));
  const unselected = model.identities.filter(
    (who) => !plan.has(who) && who.attachments.length > 0 && !isManaged(who),
  );
  const planned = [...plan];
  const raised = planned.filter(
    ([who, { room }]) => room > 0 && room + oldPolicies(who).length > POLICIES_PER_PRINCIPAL,
  );
  const systemPolicies = planned.flatMap(([, { calls }]) =>
    calls.flatMap(({ recipe }) => recipe.systemPolicy ?? []),
  );
  const unattached = model.unattachedPolicies.map(({ label }) => label);
  const own = planned.flatMap(([who]) => who.attachments.filter(isOwnOutput).map(({ name }) => name));
  const notes = [
    ...droppedNotes(plan, translator),
    own.length > 0 &&
      'The input has grants of this library. Put this code in their stack, in their place: it takes over their ' +
        `policies. We know those by name alone, and they are in no list. Detach any that no grant wrote: ${listed(own, Infinity)}`,
    systemPolicies.length > 0 &&
      model.input.kind !== 'export' &&
      `The code attaches ${listed(systemPolicies)}. A deploy fails if a principal already has that policy from ` +
        'another stack or from the console. An import of an export avoids this',
    raised.length > 0 &&
      `The code needs a raised quota for ${labelsOf(raised.map(([who]) => who))}. Declare it with ` +
        'DataHubDefaults.set(app, { quotas: { policiesPerPrincipal } })',
    unselected.length > 0 &&
      `The check assumes that the other principals keep their policies, their Denies included: ${labelsOf(unselected)}`,
    unattached.length > 0 && `Nobody has these policies, so they are not imported: ${listed(unattached)}`,
    ...model.notes,
  ];
  return notes.filter((note) => typeof note === 'string') as string[];
}
