// Tells which of the lines that `drift --check` finds added or removed mean that somebody has more access now.
import { subjectOf } from '.';
import { Model } from '../../evaluator/model';
import { Scope } from '../../evaluator/scope';
import { factsAbout } from '../snapshot';

const LINE = /^(?:maybe )?(extra|missing|remaining) (\S+) (.*)$/;

export function gainsAmong(added: readonly string[], removed: readonly string[], account: Model): string[] {
  const scope = new Scope([account]);
  const named = new Map(account.identities.map((one) => [subjectOf(one), one]));
  const isGain = (line: string, isAdded: boolean): boolean => {
    const [, kind, subject, fact = ''] = LINE.exec(line) ?? [];
    const [who, group] = [subject, /^is in (.*)$/.exec(fact)?.[1] ?? ''].map((name) => named.get(name));
    const isLimit = /^(is denied|may be denied|cannot be assumed) /.test(fact);
    // A principal that has left the account gains nothing, and neither does one that gets what the code gives.
    if (!who || (isAdded ? kind === 'remaining' : kind === 'missing')) return false;
    if (isAdded && kind === 'extra') return group ? scope.hasAccess(group) : !isLimit;
    // The fact no longer holds in the account, unless the code has taken it over.
    if (group) return !who.groups.some((one) => one.group === group) && scope.limits(group, who);
    const affected = [who, ...account.membersOf(who)];
    return isLimit && !factsAbout(who).includes(fact) && affected.some((one) => scope.hasAccess(one));
  };
  return [...added.filter((line) => isGain(line, true)), ...removed.filter((line) => isGain(line, false))];
}
