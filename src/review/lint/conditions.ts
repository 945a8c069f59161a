import { problem } from './finding';
import { contextsOf } from '../../evaluator/classes/contexts';
import { Budget, TooComplex } from '../../evaluator/errors';
import { Family, OPERATORS, parseOperator, SAMPLES } from '../../evaluator/operators';
import { JsonPath, Problem } from '../../evaluator/policy';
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
    return ours ? [problem('warning', 'condition', at, message, 'Use IpAddress.')] : [];
  }
  if (!operator) {
    const meant = nearest(name, OPERATORS.keys());
    if (!meant && !ours) return [];
    const fix = meant ? `Write "${meant}".` : "Use an operator from RAM's documentation.";
    return [
      problem(
        /^For(Any|All)Value/.test(name) ? 'warning' : 'error',
        'condition',
        at,
        `"${name}" is no operator that we know`,
        fix,
      ),
    ];
  }
  if (!ours) return [];
  const found: Problem[] = [];
  const add = (severity: Problem['severity'], message: string, fix: string): void =>
    void found.push(problem(severity, 'condition', at, message, fix));
  const family = findConditionKey(key)?.family;
  if (!family && !hasUnknown(key)) {
    const meant = nearest(key, KNOWN_KEYS);
    add(
      'warning',
      `DataHub is not known to supply "${key}"`,
      meant ? `Write "${meant}".` : `Use ${KNOWN_KEYS.join(', ')}.`,
    );
  } else if (family && family !== operator.family) {
    add(
      'warning',
      `${name} is not meant for ${key}`,
      `Use ${family === 'Address' ? 'IpAddress' : `a ${family} operator`}.`,
    );
  }
  for (const value of values.filter((one) => !hasUnknown(one))) {
    if (operator.test(value, SAMPLES[operator.family]) === undefined) {
      add('error', `${name} cannot take "${value}"`, `Use ${FORMS[operator.family]}.`);
    } else if (operator.family === 'Address' && value.endsWith('/32')) {
      add('warning', `RAM wants one address bare, not as "${value}"`, `Write "${value.slice(0, -3)}".`);
    }
  }
  if (name === 'Bool' && values.length > 1) add('error', 'Bool takes one value', 'Keep one.');
  if (key === MFA_KEY && rule.effect === 'Deny' && values.includes('false')) {
    add(
      'warning',
      'a Deny on a missing MFA may never apply to AccessKey clients',
      `Put ${MFA_KEY} "true" on the Allow.`,
    );
  }
  return found;
}

function isEmptyWindow(rule: Rule): boolean {
  const times = {
    rule: { ...rule, condition: rule.condition.filter(({ key }) => key === TIME_KEY) },
    matched: true,
  };
  try {
    return (
      contextsOf([times], new Map(), new Budget(100_000), (left) => left.length > 0).next().done === true
    );
  } catch (error) {
    if (error instanceof TooComplex) return false;
    throw error;
  }
}

/** `ours` is whether the statement has DataHub's actions; other services have keys and operators of their own. */
export function lintConditions(rule: Rule, ours: boolean): Problem[] {
  const found = rule.condition.flatMap((clause) => lintClause(clause, rule, ours));
  const at = ['Statement', rule.index, 'Condition'];
  if (ours && isEmptyWindow(rule)) {
    return [
      ...found,
      problem('error', 'condition', at, 'no time meets this condition', 'Put the start before the end.'),
    ];
  }
  if (!isExpired(rule.condition, Date.now())) return found;
  const message = `this ${rule.effect} has expired, so it no longer applies`;
  return [...found, problem('warning', 'expired', at, message, 'Remove it, or move its end.')];
}
