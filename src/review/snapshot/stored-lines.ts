// What `--check` has to know about the lines of a stored file. It reads only the fixed words of format 1.
import { IF_KEPT } from './words';
import { Model } from '../../evaluator/model';
import { isAccountId } from '../../ram/account';

const SUBJECT = String.raw`(?:the policy|whoever holds (?:"(?:[^"\\]|\\.)*"|[^\s"])+|(?:"(?:[^"\\]|\\.)*"|[^\s"])+)`;
const DENY = new RegExp(`^(${SUBJECT}) (?:is denied|may be denied|cannot be assumed) `);
const MEMBER = new RegExp(`^${SUBJECT} is in (group/[^\\s,]+)`);

/** Tells the lines that take access away: a Deny, or the membership of a group that has one. */
export function limitsAmong(lines: readonly string[]): (line: string) => boolean {
  const limited = new Set(lines.map((line) => DENY.exec(line)?.[1]));
  return (line) => DENY.test(line) || limited.has(MEMBER.exec(line)?.[1] ?? '');
}

export const isDenyLine = (line: string): boolean => DENY.test(line);

/** The marks that may stand for a key, or for a profile that is now declared unrelated. */
export function keyMarksIn(lines: readonly string[], withProfiles: boolean): string[] {
  const marks = lines.flatMap(
    (line) => line.match(/(?<=@|reached with )(credentials-[0-9a-f]{10}|profile-[\w.-]+)/g) ?? [],
  );
  return [...new Set(marks)].filter((mark) => withProfiles || mark.startsWith('credentials-'));
}

/** Why a file may differ although the access has not changed. */
export function upgradeNotes(model: Model, stored: readonly string[], current: readonly string[]): string[] {
  const byStack = [...model.accounts].filter(
    (account) => model.input.accounts.isByStack && !isAccountId(account),
  );
  const namesNoStack =
    stored.length > 0 &&
    byStack.length > 0 &&
    !stored.some((line) => byStack.some((one) => line.includes(`@${one} `)));
  const hasPastDeny = (lines: readonly string[]): boolean => lines.some((line) => line.includes(IF_KEPT));
  const accounts = [...model.accounts];
  const mayBeOne = accounts.every((one) =>
    accounts.every((other) => model.input.accounts.same(one, other) !== false),
  );
  const waysOn = mayBeOne
    ? "If they are in one account, add DataHubReview.set(app, { account: 'main' }), and the file passes unchanged. If they are not, write the file again"
    : 'The code shows that they are in several accounts, so write the file again';
  const notes: string[] = [];
  if (namesNoStack) {
    notes.push(
      `the file does not tell the stacks apart, so a gain in one could hide behind another. ${waysOn}`,
    );
  }
  if (hasPastDeny(current) && !hasPastDeny(stored)) {
    notes.push(
      'a Deny that only the export has may be one that this change removes. If it is in the console and stays there, write the file again',
    );
  }
  return notes;
}
