// Who can assume a role, in words.
import { conditionText, distinct } from './wording';
import { Doubt } from '../evaluator/doubt';
import { Gain } from '../evaluator/gain-search';
import { isDeny, Rule } from '../evaluator/rule';
import { trustedAccountOf, trustedOf } from '../evaluator/trust';
import { doubtsOf } from '../evaluator/truth';
import { displayText } from '../evaluator/unknown-labels';

export interface TrustLine {
  readonly effect: string;
  readonly trusted: string;
  readonly conditions: readonly string[];
  readonly dependsOn: readonly Doubt[];
}

function trustedText(pattern: string): string {
  if (pattern === '*') return 'anyone';
  const trusted = trustedOf(pattern);
  const account = trustedAccountOf(trusted);
  if (account) return displayText(`the users and roles of account ${account}`);
  const lead = { Service: 'the service ', Federated: 'the identity provider ' }[trusted.type] ?? '';
  return displayText(lead + trusted.name);
}

function lineOf(rule: Rule, pattern: string, dependsOn: readonly Doubt[]): TrustLine {
  const trusted = rule.opaque ? 'someone' : trustedText(pattern);
  return { effect: rule.effect, trusted, conditions: conditionText(rule.condition), dependsOn };
}

export function trustLines(trust: readonly Rule[]): TrustLine[] {
  const shown = trust.filter((rule) => !(rule.opaque && isDeny(rule)));
  return distinct(
    shown.flatMap((rule) =>
      rule.resources.map((pattern) => lineOf(rule, pattern, doubtsOf(rule.inForce ?? true))),
    ),
  );
}

export function trustChangeLines(gains: readonly Gain[]): TrustLine[] {
  return distinct(gains.map(({ rule, pattern, dependsOn }) => lineOf(rule, pattern, dependsOn)));
}

export function trustText({ trusted, conditions }: TrustLine): string {
  return [trusted, ...conditions].join(', ');
}
