import { isExpired } from './expiry';
import { formsOf } from './pattern-forms';
import { phrasesFor, Sentence, WORDS } from './phrases';
import { TrustLine, trustLines } from './trust-words';
import { conditionText, resourceText } from './wording';
import { ACTIONS, findAction } from '../datahub/catalogue';
import { Doubt } from '../evaluator/doubt';
import { Identity, ownRules } from '../evaluator/identity';
import { Model } from '../evaluator/model';
import { catalogueActionsOf, Rule } from '../evaluator/rule';
import { doubtsOf } from '../evaluator/truth';
import { displayText } from '../evaluator/unknown-labels';
import { conditionId } from '../ram/condition';
import { Effect } from '../ram/statement';
import { groupBy } from '../util/collections';

export interface AccessLine extends Sentence {
  readonly effect: Effect;
  readonly conditions: readonly string[];
  readonly dependsOn: readonly Doubt[];
  /** Its time window has ended. */
  readonly expired?: true;
}

export interface PrincipalReport {
  readonly principal: string;
  /** It also has the access of these. */
  readonly groups: readonly string[];
  readonly access: readonly AccessLine[];
  /** What we lack the text of. */
  readonly unknown: readonly Doubt[];
  /** Who can assume a role. Missing where the input does not show it. */
  readonly assumedBy?: readonly TrustLine[];
  readonly systemPolicies: readonly string[];
  readonly customPolicies: number;
  readonly largestPolicyBytes: number;
}

export interface Report {
  readonly principals: readonly PrincipalReport[];
  readonly notes: readonly string[];
}

/** What a rule says beyond the catalogue's actions on spelt-out patterns, which go into `held`. */
function sortIntoSentences(rule: Rule, held: Map<string, Set<string>>): Sentence[] {
  const { actions, resources, notAction, notResource } = rule;
  if (notAction || notResource) {
    const words = `${notAction ? 'every action but ' : ''}${displayText(actions.join(', '))} on${notResource ? ' every resource but' : ''}`;
    return [{ words, targets: resources.map(resourceText) }];
  }
  const said: Sentence[] = [];
  const known = catalogueActionsOf(rule);
  for (const pattern of resources) {
    const forms = formsOf(pattern);
    const live = known.filter(({ resourceForm }) => forms.includes(resourceForm)).map(({ action }) => action);
    // A closing `*` also matches the levels below it.
    const isExact = live.every((action) => WORDS.holdIfSpeltOut(new Map(), action, pattern));
    if (isExact) {
      for (const action of live) WORDS.holdIfSpeltOut(held, action, pattern);
    } else {
      const words = live.length === ACTIONS.length ? 'every DataHub operation' : WORDS.actionWords(live);
      said.push({
        words: `${words} on`,
        targets: [pattern === '*' ? resourceText(pattern) : displayText(pattern)],
      });
    }
  }
  const beyond = displayText(actions.filter((action) => !findAction(action)).join(', '));
  if (beyond) said.push({ words: `whatever matches ${beyond} on`, targets: resources.map(resourceText) });
  return said;
}

function linesOf(rules: readonly Rule[]): AccessLine[] {
  const layers = groupBy(
    rules,
    ({ effect, condition, inForce }) => `${effect} ${conditionId(condition)} ${JSON.stringify(inForce)}`,
  );
  return [...layers.keys()].sort().flatMap((key) => {
    const layer = layers.get(key)!;
    const { effect, condition, inForce = true } = layer[0];
    const held = new Map<string, Set<string>>();
    const sentences = layer.flatMap((rule) => sortIntoSentences(rule, held));
    const merged = [...groupBy(sentences, ({ words }) => words)].map(([words, group]) => ({
      words,
      targets: [...new Set(group.flatMap(({ targets }) => targets))],
    }));
    const expired = isExpired(condition, Date.now()) || undefined;
    const shared = { effect, conditions: conditionText(condition), dependsOn: doubtsOf(inForce), expired };
    return [...phrasesFor(held, effect === 'Deny'), ...merged].map((said) => ({ ...shared, ...said }));
  });
}

function reportOn(model: Model, identity: Identity): PrincipalReport {
  const rules = ownRules(identity);
  const mayReachDataHub = (rule: Rule): boolean =>
    rule.opaque === true && catalogueActionsOf(rule).length > 0;
  const custom = identity.attachments.filter(({ system }) => !system);
  return {
    principal: model.label(identity),
    groups: identity.groups.map(({ group }) => model.label(group)),
    access: linesOf(rules.filter(({ opaque }) => !opaque)),
    unknown: [...new Set(rules.filter(mayReachDataHub).flatMap(({ inForce = true }) => doubtsOf(inForce)))],
    assumedBy: identity.trust && trustLines(identity.trust),
    systemPolicies: identity.attachments.filter(({ system }) => system).map(({ name }) => name),
    customPolicies: custom.length,
    largestPolicyBytes: custom.reduce((most, { policy }) => Math.max(most, policy?.bytes ?? 0), 0),
  };
}

export function report(model: Model): Report {
  return {
    principals: model.identities.map((identity) => reportOn(model, identity)),
    notes: [
      ...model.notes,
      ...new Set(model.unattachedPolicies.map(({ label }) => `${label} is attached to nobody here`)),
    ],
  };
}
