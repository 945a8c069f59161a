// Whether the new policies fit into RAM's quotas while the old ones are still attached.
import { Call, rulesOfCall } from './call';
import { isOwnOutput } from './own-output';
import { Identity } from '../evaluator/identity';
import { merge } from '../ram/merge';
import { pack } from '../ram/pack';
import { peakPolicies } from '../ram/quotas';
import { PropError } from '../util/input';

/** How many policies one principal's calls can need at once during a deploy, or why they cannot be packed. */
export function roomFor(calls: readonly Call[]): number | string {
  try {
    const statements = calls.filter(({ recipe }) => !recipe.systemPolicy).flatMap(rulesOfCall);
    return peakPolicies(pack(merge(statements)).length);
  } catch (error) {
    if (error instanceof PropError) return error.message.replace(/\.$/, '');
    throw error;
  }
}

/** The custom policies that stay attached beside the new ones. */
export function oldPolicies({ attachments }: Identity): string[] {
  return [...new Set(attachments.filter((one) => !one.system && !isOwnOutput(one)).map(({ name }) => name))];
}

export function whyNoRoom(who: Identity, room: number | string, quota: number): string | undefined {
  if (typeof room === 'string') return room;
  const old = oldPolicies(who).length;
  if (room === 0 || room + old <= quota) return undefined;
  const fix = old > 0 ? 'Merge or detach an old policy' : 'Name topics by a prefix';
  return (
    `it needs room for ${room + old} custom policies (${old} old, ${room} new), and RAM allows ${quota}. ` +
    `${fix}, or have the quota raised and pass --policies-per-principal`
  );
}
