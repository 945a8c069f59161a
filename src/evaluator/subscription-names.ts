// DataHub makes up the id of a subscription, so code cannot show it. The review puts the name of a `Subscription` in
// its place, after a dot: `subscriptions/.invoices`. No real id has a dot.
import { Rule } from './rule';
import { labelledUnknown } from './unknown-labels';

const NAMED = /(?<=\/subscriptions\/)\.([\w.-]+)$/;

export const idForName = (name: string): string => `.${name}`;
export const nameInId = (id: string = ''): string | undefined => /^\.([\w.-]+)$/.exec(id)?.[1];
export const hasNamedId = (pattern: string): boolean => NAMED.test(pattern);

export const unknownIdOf = (name: string, identity: unknown): string =>
  labelledUnknown(`subscription ${name}`, identity);

/** The pattern with an unknown in place of a name. */
export const withUnknownId = (pattern: string): string =>
  pattern.replace(NAMED, (_id, name: string) => unknownIdOf(name, name));

/** The rules as they apply to a resource. If that has a real id, any named subscription may be the one that has it. */
export function rulesFor(resource: string, rules: readonly Rule[]): readonly Rule[] {
  if (!/\/subscriptions\/\w+$/.test(resource)) return rules;
  return rules.map((rule) =>
    rule.resources.some(hasNamedId) ? { ...rule, resources: rule.resources.map(withUnknownId) } : rule,
  );
}
