// Trust that is wider than its author is likely to mean.
import { Problem, warning } from '../../evaluator/policy';
import { isDeny, Rule } from '../../evaluator/rule';
import { trustedAccountOf, trustedOf } from '../../evaluator/trust';
import { isAccountId } from '../../ram/account';
import { findConditionKey } from '../../ram/condition-keys';

/** The keys on which the statement asks for something in particular. */
function limitedKeys({ condition }: Rule): string[] {
  return condition
    .filter(
      ({ operator, values }) =>
        !/Not|^ForAllValues/.test(operator) && !values.some((one) => /^\*+$/.test(one)),
    )
    .map(({ key }) => key);
}

export function lintTrust(rule: Rule, ownAccount: string | undefined): Problem[] {
  if (isDeny(rule) || rule.opaque) return [];
  const keys = limitedKeys(rule);
  const at = ['Statement', rule.index, 'Principal'];
  const open = (message: string, fix: string): Problem => warning('open-trust', at, message, fix);
  return rule.resources.flatMap((pattern) => {
    const trusted = trustedOf(pattern);
    if (trusted.type === 'Federated' && trusted.name.includes(':oidc-provider/')) {
      if (keys.includes('oidc:sub')) return [];
      return open(`every subject of "${trusted.name}" can assume the role`, 'Add a condition on oidc:sub.');
    }
    if (keys.some((key) => findConditionKey(key)?.limitsCallers ?? true)) return [];
    const account = trustedAccountOf(trusted);
    const fix = 'Trust one user or role, or add a condition on sts:ExternalId.';
    if (pattern === '*' || pattern === 'RAM/*' || account === '*') {
      return open('anyone can assume the role', fix);
    }
    if (!isAccountId(account) || account === ownAccount) return [];
    const which = isAccountId(ownAccount) ? 'another account' : 'which may be another account';
    return open(`every user and role of ${account}, ${which}, can be let in`, fix);
  });
}
