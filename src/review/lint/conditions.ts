import { contextsOf } from '../../evaluator/classes/contexts';
import { Budget, unlessTooComplex } from '../../evaluator/errors';
import { Family, OPERATORS, parseOperator, SAMPLES } from '../../evaluator/operators';
import { error, JsonPath, Problem, warning } from '../../evaluator/policy';
import { Rule } from '../../evaluator/rule';
import { Clause } from '../../ram/condition';
import { CONDITION_KEYS, findConditionKey, MFA_KEY, TIME_KEY } from '../../ram/condition-keys';
import { nearest } from '../../util/nearest';
import { hasUnknown } from '../../util/unknown';
import { isExpired } from '../expiry';

const KNOWN_KEYS = CONDITION_KEYS.map(({ key }) => key);

const FORMS: Record<Family, string> = {
  String: 'text',
  Numeric: 'a number',
  Date: 'ISO 8601 in whole seconds with a zone, such as "2030-01-31T18:00:00Z"',
  Bool: '"true" or "false"',
  Address: 'an IPv4 address or CIDR block',
};

function lintClause({ operator: name, key, values }: Clause, rule: Rule, ours: boolean): Problem[] {
  const at: JsonPath = ['Statement', rule.index, 'Condition', name, key];
  const { operator } = parseOperator(name);
  if (name === 'IpAddressIncludeBorder') {
    const message = `${name} is documented only for OSS, so we cannot tell what it does here`;
    return ours ? [warning('condition', at, message, 'Use IpAddress.')] : [];
  }
  if (!operator) {
    const meant = nearest(name, OPERATORS.keys());
    if (!meant && !ours) return [];
    const fix = meant ? `Write "${meant}".` : "Use an operator from RAM's documentation.";
    const report = /^For(Any|All)Value/.test(name) ? warning : error;
    return [report('condition', at, `"${name}" is no operator that we know`, fix)];
  }
  if (!ours) return [];
  const found: Problem[] = [];
  const family = findConditionKey(key)?.family;
  if (!family && !hasUnknown(key)) {
    const meant = nearest(key, KNOWN_KEYS);
    const fix = meant ? `Write "${meant}".` : `Use ${KNOWN_KEYS.join(', ')}.`;
    found.push(warning('condition', at, `DataHub is not known to supply "${key}"`, fix));
  } else if (family && family !== operator.family) {
    const fix = `Use ${family === 'Address' ? 'IpAddress' : `a ${family} operator`}.`;
    found.push(warning('condition', at, `${name} is not meant for ${key}`, fix));
  }
  for (const value of values.filter((one) => !hasUnknown(one))) {
    if (operator.test(value, SAMPLES[operator.family]) === undefined) {
      found.push(error('condition', at, `${name} cannot take "${value}"`, `Use ${FORMS[operator.family]}.`));
    } else if (operator.family === 'Address' && value.endsWith('/32')) {
      const fix = `Write "${value.slice(0, -3)}".`;
      found.push(warning('condition', at, `RAM wants one address bare, not as "${value}"`, fix));
    }
  }
  if (name === 'Bool' && values.length > 1) {
    found.push(error('condition', at, 'Bool takes one value', 'Keep one.'));
  }
  if (key === MFA_KEY && rule.effect === 'Deny' && values.includes('false')) {
    const message = 'a Deny on a missing MFA may never apply to AccessKey clients';
    found.push(warning('condition', at, message, `Put ${MFA_KEY} "true" on the Allow.`));
  }
  return found;
}

function isEmptyWindow(rule: Rule): boolean {
  const condition = rule.condition.filter(({ key }) => key === TIME_KEY);
  const times = [{ rule: { ...rule, condition }, matched: true }];
  const contexts = contextsOf(times, new Map(), new Budget(100_000), (left) => left.length > 0);
  return unlessTooComplex(() => contexts.next().done) ?? false;
}

/** `ours` is whether the statement has DataHub's actions; other services have keys and operators of their own. */
export function lintConditions(rule: Rule, ours: boolean): Problem[] {
  const found = rule.condition.flatMap((clause) => lintClause(clause, rule, ours));
  const at = ['Statement', rule.index, 'Condition'];
  if (ours && isEmptyWindow(rule)) {
    return [
      ...found,
      error('condition', at, 'no time meets this condition', 'Put the start before the end.'),
    ];
  }
  if (!isExpired(rule.condition, Date.now())) return found;
  const message = `this ${rule.effect} has expired, so it no longer applies`;
  return [...found, warning('expired', at, message, 'Remove it, or move its end.')];
}
