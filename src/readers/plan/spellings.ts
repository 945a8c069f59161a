// The provider keeps one document under several attributes. A plan changes only the one that is configured, and
// leaves the others stale. This picks the one that the provider will send.
import { isDeepStrictEqual } from 'node:util';
import { hasUnknown } from '../../util/unknown';
import { Json } from '../resources/values';

/** The attributes of each spelling. The first is the whole text; where several change, the last one wins. */
const SPELLINGS: Record<string, readonly (readonly string[])[] | undefined> = {
  alicloud_ram_policy: [['policy_document'], ['document'], ['statement']],
  alicloud_ram_role: [['assume_role_policy_document'], ['document'], ['services', 'ram_users']],
};

const isSet = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));

function withOnly(chosen: readonly string[] | undefined, type: string, values: Json): Json {
  const others = (SPELLINGS[type] ?? []).flat().filter((name) => !chosen?.includes(name));
  return Object.fromEntries(Object.entries(values).filter(([name]) => !others.includes(name)));
}

/** In a state all the spellings are fresh, but the last one has lost its conditions. */
export function storedSpelling(type: string, values: Json): Json {
  const chosen = SPELLINGS[type]?.find((names) => names.some((name) => isSet(values[name])));
  return withOnly(chosen, type, { ...values, default_version: undefined });
}

export function plannedSpelling(type: string, before: Json, after: Json, action: 'create' | 'update'): Json {
  const differs = (name: string): boolean => !isDeepStrictEqual(before[name] ?? null, after[name] ?? null);
  const picksVersion = type === 'alicloud_resource_manager_policy' && differs('default_version');
  const values = { ...after, default_version: picksVersion ? after.default_version : undefined };
  const lastFirst = [...(SPELLINGS[type] ?? [])].reverse();
  if (action === 'update') {
    const changed = lastFirst.find((names) => names.some(differs)) ?? (differs('version') && lastFirst[0]);
    return changed
      ? withOnly(changed, type, values)
      : { ...storedSpelling(type, after), default_version: values.default_version };
  }

  // In a new object, the spellings that are not configured are unknown too. So is one that is set to null.
  const given = lastFirst.filter((names) => names.some((name) => isSet(after[name])));
  const known = given.filter((names) =>
    names.some((name) => isSet(after[name]) && !hasUnknown(JSON.stringify(after[name]))),
  );
  const chosen = known.find((names) => names.some(differs)) ?? known.at(-1) ?? given.at(-1);
  return withOnly(chosen, type, values);
}
