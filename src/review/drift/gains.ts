// Tells which of the lines that `drift --check` finds added or removed mean that somebody has more access now.
import { subjectOf } from '.';
import { Model } from '../../evaluator/model';
import { Scope } from '../../evaluator/scope';
import { factsAbout } from '../snapshot';

const LINE = /^(?:maybe )?(extra|missing|remaining) (\S+) (.*)$/;

/** A line has the code's spelling of a role, which may differ in case from the account's. */
const keyOf = (subject: string): string => (subject.startsWith('role/') ? subject.toLowerCase() : subject);

export function gainsAmong(added: readonly string[], removed: readonly string[], account: Model): string[] {
  const scope = new Scope([account]);
  const named = new Map(account.identities.map((one) => [keyOf(subjectOf(one)), one]));
  const isGain = (line: string, isAdded: boolean): boolean => {
    const [, kind, subject = '', fact = ''] = LINE.exec(line) ?? [];
    const [who, group] = [subject, /^is in (.*)$/.exec(fact)?.[1] ?? ''].map((name) =>
      named.get(keyOf(name)),
    );
    const isLimit = /^(is denied|may be denied|cannot be assumed) /.test(fact);
    // To get what the code gives is no gain.
    if (isAdded ? kind === 'remaining' : kind === 'missing') return false;
    if (isAdded && kind === 'extra') return group ? scope.hasAccess(group) : !isLimit;
    // The fact no longer holds in the account, unless the code has taken it over.
    if (who && group) return !who.groups.some((one) => one.group === group) && scope.limits(group, who);
    if (!isLimit || (who && factsAbout(who).includes(fact))) return false;
    // The export does not show who has left a group, so the end of a group's Deny always counts.
    return subject.startsWith('group/') || (who !== undefined && scope.hasAccess(who));
  };
  return [...added.filter((line) => isGain(line, true)), ...removed.filter((line) => isGain(line, false))];
}
