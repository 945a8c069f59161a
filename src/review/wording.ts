// How reports and comparisons put resources and conditions.
import { ArnNames, arnNamesOf } from '../datahub/arn-names';
import { nameInId } from '../evaluator/subscription-names';
import { displayText } from '../evaluator/unknown-labels';
import { Clause, Condition } from '../ram/condition';
import { findConditionKey } from '../ram/condition-keys';

export function clauseText({ operator, key, values }: Clause): string {
  const { family, words = {} } = findConditionKey(key) ?? {};
  const wordsFor = (name: string): string | undefined =>
    Object.hasOwn(words, name) ? words[name] : undefined;
  const flag = family === 'Bool' && operator === 'Bool' ? wordsFor(`${values}`) : undefined;
  const lead = (family === 'Bool' ? undefined : wordsFor(operator)) ?? `if ${key} ${operator}`;
  return displayText(flag ?? `${lead} ${values.join(operator.includes('Not') ? ' and ' : ' or ')}`);
}

export function conditionText(condition: Condition): string[] {
  return condition.map(clauseText);
}

/** With more values than this, a change names only those that come and go. */
const MAX_REPEATED_VALUES = 3;

/** Only what differs, as in "now only over HTTPS". */
export function conditionChangeText(old: Condition, next: Condition): string {
  const [before, after] = [old, next].map(conditionText);
  const removed = old.filter((_, index) => !after.includes(before[index]));
  const added = next.filter((_, index) => !before.includes(after[index]));
  // Two unknowns can print alike.
  if (removed.length + added.length === 0) return `${after.join(', ')}, which may have another value now`;
  const [was, now] = [removed[0], added[0]];
  const isOneList =
    removed.length === 1 && added.length === 1 && was.operator === now.operator && was.key === now.key;
  if (isOneList && Math.max(was.values.length, now.values.length) > MAX_REPEATED_VALUES) {
    const only = (verb: string, ours: Clause, theirs: Clause): string[] => {
      const values = ours.values.filter((value) => !theirs.values.includes(value));
      return values.length > 0 ? [displayText(`${verb} ${values.join(', ')}`)] : [];
    };
    const edits = [...only('adds', now, was), ...only('drops', was, now)];
    return `${clauseText({ ...now, values: ['a list'] })}, which ${edits.join(' and ')}`;
  }
  const [nowText, wasText] = [added, removed].map((clauses) => conditionText(clauses).join(', '));
  if (!nowText) return `no longer only ${wasText}`;
  return wasText ? `now ${nowText}, was ${wasText}` : `now only ${nowText}`;
}

export function whereText({ region, account }: ArnNames): string {
  return displayText(
    `in ${region === '*' ? 'every region' : region}${account === '*' ? '' : ` of account ${account}`}`,
  );
}

export function namesText({ project, topic, leaf, name }: ArnNames): string {
  const names = topic === undefined ? `project ${project}` : `${project}/${topic}`;
  return displayText(
    leaf
      ? `${names} (${name === '*' ? `all ${leaf}` : `${leaf.slice(0, -1)} ${nameInId(name) ?? name}`})`
      : names,
  );
}

export function resourceText(pattern: string): string {
  const arnNames = arnNamesOf(pattern);
  if (arnNames) return `${namesText(arnNames)} ${whereText(arnNames)}`;
  return pattern === '*' ? 'every resource' : displayText(pattern);
}

/** The lines without those that say the same as an earlier one. */
export function distinct<T>(lines: readonly T[]): T[] {
  return [...new Map(lines.map((line) => [JSON.stringify(line), line])).values()];
}

export function withMembers(label: string, members: number): string {
  return members > 0 ? `${label} (${members} ${members === 1 ? 'member' : 'members'})` : label;
}
