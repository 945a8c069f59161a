// The two models of `drift`: an account, and the part of the code that goes to that account.
import { assemble } from './assemble';
import { withSystemTexts } from './supplements';
import { InputError } from '../../evaluator/errors';
import { AccountAndCode } from '../../evaluator/model';
import { withoutUnrelated } from '../../evaluator/unrelated';
import { isAccountId } from '../../ram/account';
import { placed } from '../accounts/place';
import { withExportedNames } from '../export/exported-names';
import { accountsIn, accountsWithAccess, Facts, factsOf, withAccounts } from '../facts';

/** `areChosen` is true where the user has named the stacks, and so says that they go to this account. */
function accountsToTake(code: Facts, id: string, areChosen: boolean): string[] {
  const accounts = [...accountsWithAccess(code)].sort();
  const unnumbered = accounts.filter((one) => !isAccountId(one));
  const hasNumber = accounts.includes(id);
  const taken = hasNumber
    ? [id, ...unnumbered.filter((one) => code.accounts.same(one, id) !== false)]
    : unnumbered;
  if (taken.length === 0 && accounts.length > 0) {
    throw new InputError(
      `the export is of the account ${id}, and the code is for ${accounts.join(', ')}. Export that account.`,
    );
  }
  const mayBeOne = taken.every((one) => taken.every((other) => code.accounts.same(one, other) !== false));
  if (taken.length <= 1 || (areChosen && mayBeOne)) return taken;
  if (hasNumber && !areChosen) return [id];
  const fix = code.accounts.isByStack
    ? `Give --stack for each stack that goes there, or add to each: DataHubReview.set(stack, { account: '${id}' }).`
    : 'Write a literal account_id in each provider.';
  throw new InputError(
    `the code may go to several accounts (${taken.join(', ')}), and the export is of ${id}. ${fix}`,
  );
}

/** A Deny in a stack that nobody deploys or compares would be missing from the account without a word. */
function checkNoStackIsLeftOut({ unread, accounts }: Facts, taken: readonly string[]): void {
  const stacks = unread
    .filter(({ sharedSites = [] }) => sharedSites.some((key) => taken.includes(accounts.nameOf(key))))
    .map(({ address }) => address.replace(/^stack\./, ''));
  if (stacks.length === 0) return;
  throw new InputError(
    `--stack leaves out RAM resources that go to the same account. Add ${stacks.map((stack) => `--stack ${stack}`).join(' ')}, and make sure that your deploy has it too.`,
  );
}

function joined(all: readonly Facts[], id: string): Facts {
  const isHere = ({ account }: { account: string }): boolean => account === id;
  return factsOf(all[0].kind, {
    policies: all.flatMap(({ policies }) => policies.filter(isHere)),
    attachments: all.flatMap(({ attachments }) => attachments.filter(({ principal }) => isHere(principal))),
    memberships: all.flatMap(({ memberships }) => memberships.filter(({ principal }) => isHere(principal))),
    trusts: all.flatMap(({ trusts }) => trusts.filter(({ role }) => isHere(role))),
    made: all.flatMap(({ made }) => made.filter(isHere)),
    variables: all.flatMap(({ variables }) => variables),
  });
}

export function modelsForDrift(
  exported: Facts,
  inputs: readonly Facts[],
  areChosen: boolean,
): AccountAndCode {
  const [id] = accountsIn(exported);
  const notes: string[] = [];
  const inAccount = inputs.map((input) => {
    const [code] = placed([input], { exported: id });
    const taken = accountsToTake(code, id, areChosen);
    checkNoStackIsLeftOut(code, taken);
    const stacks = code.accounts.isByStack
      ? taken.flatMap((one) => code.accounts.stacksOf(one))
      : code.stacks;
    if (code.stacks.some((stack) => !stacks.includes(stack))) {
      notes.push(`only these stacks are taken to be in the account: ${[...new Set(stacks)].join(', ')}`);
    }
    const modules = withoutUnrelated(code.unread, code.unrelated)
      .filter(({ mayAttach }) => mayAttach)
      .filter(({ account }) => !code.accounts.isByStack || taken.includes(account!));
    for (const address of new Set(modules.map((one) => one.address))) {
      notes.push(`whatever ${address} attaches counts as extra. The states of the stacks show it as code`);
    }
    return withAccounts(code, (account) => (taken.includes(account) ? id : account));
  });
  const { facts, names } = withExportedNames(joined(inAccount, id), exported);
  return {
    accountId: id,
    account: assemble(exported).checked(),
    code: assemble(withSystemTexts(facts, exported)).checked(),
    assumedNames: names,
    notes,
  };
}
