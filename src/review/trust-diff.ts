// Compares who can assume a role.
import { Side } from './side';
import { Gains, gainsOf, mayHaveGains } from '../evaluator/compare';
import { Doubt } from '../evaluator/doubt';
import { allowsIn, isDeny, opaqueAllow, Rule } from '../evaluator/rule';

export interface TrustDiff {
  readonly gained: Gains;
  readonly lost: Gains;
}

function trustOf({ model, names }: Side): Rule[] | undefined {
  const known = names.map((name) => model.find(name)?.trust).filter((trust) => trust !== undefined);
  return known.length > 0 ? known.flat() : undefined;
}

/** Whether assuming the role can give anything. */
function trustMatters({ model, names }: Side, isNew: boolean): boolean {
  // A role that exists already and shows no policy is likely to have its policies elsewhere.
  if (!isNew || model.isBarePolicy || model.hasUnreadAttacher) return true;
  return names.some((name) => !model.rulesOf(name).every(isDeny));
}

/** It is `undefined` where nothing changes. What cannot be compared is added to `notes`. */
export function trustDiff(role: string, old: Side, next: Side, notes: string[]): TrustDiff | undefined {
  const [before, after] = [trustOf(old), trustOf(next)];
  if (!after) return undefined;
  const fromExport = next.model.input.kind === 'export';
  if (!before && fromExport && old.model.input.kind !== 'export') {
    notes.push(`the code does not make ${role}, so who can assume it is not compared`);
    return undefined;
  }
  const existed =
    old.names.some((name) => old.model.find(name)) || !next.names.some((name) => next.model.makes(name));
  if (!trustMatters(next, !before && !existed)) return undefined;
  const isUnseen = !before && existed && !fromExport && !next.model.isBarePolicy;
  const earlier = isUnseen
    ? [opaqueAllow(role, `earlier trust of ${role}`, Doubt.of('earlierTrust', role))]
    : (before ?? []);
  // Its own earlier trust decides whether anything is gained. A namesake's can only make that uncertain.
  const borrowed = allowsIn(old.names.flatMap((name) => old.model.borrowedTrustOf(name)));
  const [gained, lost] = [gainsOf([...earlier, ...borrowed], after), gainsOf(after, before ?? [])];
  return [gained, lost].some(mayHaveGains) ? { gained, lost } : undefined;
}
