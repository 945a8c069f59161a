import { SOURCE_IP } from '../ram/address';
import { Condition } from '../ram/condition';
import { ConditionPropName } from '../ram/condition-keys';
import { conditionsOf, Setting, settingsOf, ValueChecks } from '../ram/condition-props';
import { Effect } from '../ram/statement';
import { ValueResolver } from '../terraform/declaration';
import { checkValue, checkValues, isListToken, listOf } from '../terraform/props';
import { checkList } from '../util/input';

/** Where a request must come from, and how. */
export interface NetworkConditions {
  /**
   * IPv4 addresses, CIDR blocks, or addresses with `*` for an octet. A list token may hold 1 to 32.
   * @default - any address
   */
  readonly sourceIps?: string[];
  /**
   * Requests must use HTTPS. This locks out clients of the VPC and classic endpoints, which are HTTP.
   * @default false
   */
  readonly requireHttps?: boolean;
}

/** What a request must meet, all of it, for a grant to apply. */
export interface Conditions extends NetworkConditions {
  /**
   * The caller must have signed in with MFA. It is meant for the console, and reported to block AccessKeys.
   * @default false
   */
  readonly requireMfa?: boolean;
  /**
   * The first second of access, in ISO 8601 with a zone.
   * @default - no start
   */
  readonly notBefore?: string;
  /**
   * The last second of access, in ISO 8601 with a zone.
   * @default - no end
   */
  readonly notAfter?: string;
}

/** The conditions under which a grant's statements apply: one copy of the statements for each. */
export type ConditionSource = (values: ValueResolver) => readonly Condition[];

const UNCONDITIONAL: readonly Condition[] = [[]];
const ALWAYS: ConditionSource = () => UNCONDITIONAL;

// A list of addresses may be a list token. In every other list, only the elements may be tokens.
const WITH_TOKENS: ValueChecks = {
  one: checkValue,
  list: (path, value, rule) =>
    rule === SOURCE_IP
      ? checkList(path, listOf(value), 'addresses', (at, text) =>
          isListToken(text) ? text : checkValue(at, text, rule),
        )
      : checkValues(path, value, rule),
};

function resolvedValues({ prop, values }: Setting, resolver: ValueResolver): readonly string[] {
  if (prop.family === 'Bool') return values;
  if (prop.rule === SOURCE_IP) return resolver.addresses(prop.path, values);
  return values.map((text, index) =>
    resolver.value(prop.family === 'Date' ? prop.path : `${prop.path}[${index}]`, text, prop.rule),
  );
}

function sourceOf(effect: Effect, given: unknown): ConditionSource {
  if (given === undefined) return ALWAYS;
  const settings = settingsOf(effect, given, WITH_TOKENS);
  return (resolver) =>
    conditionsOf(
      effect,
      settings.map((setting) => ({ prop: setting.prop, values: resolvedValues(setting, resolver) })),
    );
}

// `Pick` does not compile if the table of keys has a prop that the public interface lacks.
export function allowWhen(
  conditions: Pick<Conditions, ConditionPropName<'Allow'>> | undefined,
): ConditionSource {
  return sourceOf('Allow', conditions);
}

export function denyUnless(
  unless: Pick<NetworkConditions, ConditionPropName<'Deny'>> | undefined,
): ConditionSource {
  return sourceOf('Deny', unless);
}
