// From the prop `conditions` of an Allow, or `unless` of a Deny, to RAM's conditions. The constructs write their
// policies with this code, and `import` reads the props that it prints back with it.
import { clause, Condition } from './condition';
import { CONDITION_KEYS, ConditionKey } from './condition-keys';
import { Effect } from './statement';
import { parseTime } from './time';
import { checkFlag, checkKeys, checkList, refuse } from '../util/input';
import { checkLiteral, ValueRule } from '../util/value-rule';

/** The prop of a construct that holds its condition props. */
export const PARENT_PROP: Readonly<Record<Effect, string>> = { Allow: 'conditions', Deny: 'unless' };

/** What a flag such as `requireHttps` compares its key with: "allow if true", or "deny if false". */
export const FLAG_VALUE: Readonly<Record<Effect, string>> = { Allow: 'true', Deny: 'false' };

/** One prop of `conditions` or `unless`, with the operator that it writes there. */
export type ConditionProp = ConditionKey & {
  readonly name: string;
  /** As errors name it, such as `unless.sourceIps`. */
  readonly path: string;
  readonly operator: string;
};

function propsFor(effect: Effect): ConditionProp[] {
  return CONDITION_KEYS.flatMap((row) =>
    Object.entries(row.props).flatMap(([name, { [effect]: operator }]) =>
      operator ? { ...row, name, path: `${PARENT_PROP[effect]}.${name}`, operator } : [],
    ),
  );
}

export const CONDITION_PROPS: Readonly<Record<Effect, readonly ConditionProp[]>> = {
  Allow: propsFor('Allow'),
  Deny: propsFor('Deny'),
};

const NAMES = {
  Allow: CONDITION_PROPS.Allow.map(({ name }) => name),
  Deny: CONDITION_PROPS.Deny.map(({ name }) => name),
};

/** A prop that is set, with the checked values of its clause. */
export interface Setting {
  readonly prop: ConditionProp;
  readonly values: readonly string[];
}

/** How to check the values of a prop. The constructs also take tokens. */
export interface ValueChecks {
  one(path: string, value: unknown, rule: ValueRule): string;
  list(path: string, value: unknown, rule: ValueRule): string[];
}

const LITERALS: ValueChecks = {
  one: checkLiteral,
  list: (path, value, rule) => checkList(path, value, 'values', (at, text) => checkLiteral(at, text, rule)),
};

function checkWindow(notBefore: unknown, notAfter: unknown): void {
  if (typeof notBefore !== 'string' || typeof notAfter !== 'string') return;
  if ((parseTime(notBefore) ?? -Infinity) >= (parseTime(notAfter) ?? Infinity)) {
    const problem = `is not later than conditions.notBefore "${notBefore}", so the grant would never apply`;
    refuse('conditions.notAfter', notAfter, problem, 'Move the end after the start.');
  }
}

/** Checks the value of `conditions` or `unless`, and gives the props that it sets. */
export function settingsOf(effect: Effect, value: unknown, checks: ValueChecks = LITERALS): Setting[] {
  checkKeys(PARENT_PROP[effect], value, NAMES[effect]);
  const given = value as Record<string, unknown>;
  const settings: Setting[] = [];
  for (const prop of CONDITION_PROPS[effect]) {
    const own = given[prop.name];
    if (own === undefined) continue;
    if (prop.family === 'Bool') {
      if (checkFlag(prop.path, own)) settings.push({ prop, values: [FLAG_VALUE[effect]] });
    } else if (prop.family === 'Date') {
      settings.push({ prop, values: [checks.one(prop.path, own, prop.rule)] });
    } else {
      settings.push({ prop, values: checks.list(prop.path, own, prop.rule) });
    }
  }
  checkWindow(given.notBefore, given.notAfter);
  if (effect === 'Deny' && settings.length === 0) {
    const ways = CONDITION_PROPS.Deny.map(({ name, family }) => (family === 'Bool' ? `${name}: true` : name));
    const fix = `Set ${ways.join(' or ')}, or leave unless out to deny always.`;
    refuse('unless', value, 'asks for nothing, so the Deny would never apply', fix);
  }
  return settings;
}

/**
 * The conditions to write, each in a statement of its own. RAM joins the clauses of a statement with "and". So an
 * Allow has one condition with every clause, and a Deny has one condition for each way to fail `unless`.
 */
export function conditionsOf(effect: Effect, settings: readonly Setting[]): Condition[] {
  // A time that was a token in the constructor may be known by now.
  const valueOf = (name: string): unknown => settings.find(({ prop }) => prop.name === name)?.values[0];
  checkWindow(valueOf('notBefore'), valueOf('notAfter'));
  const clauses = settings.map(({ prop, values }) => clause(prop.operator, prop.key, values));
  return effect === 'Allow' ? [clauses] : clauses.map((one) => [one]);
}
