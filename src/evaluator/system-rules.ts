// The rules of a system policy whose text the input does not give.
import { Doubt } from './doubt';
import { everything, opaqueAllow, Rule } from './rule';
import { OTHER_SERVICES_POLICIES } from '../datahub/other-system-policies';
import { SYSTEM_POLICIES } from '../datahub/system-policies';
import { WIDE_SYSTEM_POLICIES } from '../datahub/wide-system-policies';

export function reachesDataHub(name: string): boolean {
  return SYSTEM_POLICIES.has(name) || WIDE_SYSTEM_POLICIES.has(name);
}

/** We take it that no system policy denies anything. */
export function systemRules(name: string): Rule[] {
  const unread = { ...opaqueAllow(name, `system ${name}`, Doubt.of('systemPolicy', name)), system: true };
  const whole = { ...everything('Allow'), policy: name, system: true };
  const own = SYSTEM_POLICIES.get(name);
  if (own) return [{ ...whole, actions: own.actions }];
  const wide = WIDE_SYSTEM_POLICIES.get(name);
  const rest = wide?.isWholeText ? [] : [{ ...unread, actions: ['dhs:*'], notAction: true }];
  if (wide) return [{ ...whole, actions: wide.actions }, ...rest];
  const actions = OTHER_SERVICES_POLICIES.get(name);
  return [actions ? { ...unread, actions, allowsSomeOf: actions[0] } : unread];
}
