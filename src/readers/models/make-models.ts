// Makes the model of one input, or the two models of a comparison, with what the user has added to settle doubts.
import { assemble } from './assemble';
import { RenamedUsers } from './renamed-users';
import {
  inAccountOf,
  Use,
  withPolicyTexts,
  withSupplement,
  withSystemTexts,
  withUnmanaged,
} from './supplements';
import {
  isAccountToCode,
  withExportLeftovers,
  withKeptPolicies,
  withKeptTrust,
  withLeftovers,
} from './transitions';
import { InputError } from '../../evaluator/errors';
import { Compared, Model } from '../../evaluator/model';
import { reachesDataHub } from '../../evaluator/system-rules';
import { isAccountId } from '../../ram/account';
import { PropError } from '../../util/input';
import { placed } from '../accounts/place';
import { withExportedNames } from '../export/exported-names';
import { accountsIn, Facts, withAccountRenamed } from '../facts';
import { ReadOptions } from '../read-options';
import { deletedStreams } from '../resources/streams';

export interface Additions extends Pick<ReadOptions, 'unrelated' | 'variables'> {
  readonly supplements: readonly Facts[];
}

function unrelatedIn({ unrelated = [] }: Additions, inputs: readonly Facts[]): string[] {
  return [...new Set([...unrelated, ...inputs.flatMap((facts) => facts.unrelated)])];
}

function notesOn(additions: Additions, inputs: readonly Facts[]): string[] {
  const unrelated = unrelatedIn(additions, inputs);
  const reaching = unrelated.map((name) => name.split('/').at(-1)!).find(reachesDataHub);
  if (reaching) {
    throw new PropError(`${reaching} allows access to DataHub, so it cannot be declared unrelated.`);
  }
  const declared = inputs.flatMap(({ declaredVariables }) => declaredVariables);
  return [
    ...unrelated.map((name) => `${name} is declared to have no bearing on access`),
    ...[...(additions.variables?.keys() ?? [])]
      .filter((name) => !declared.includes(name))
      .map((name) => `the value given for ${name} is not used, since no stack here declares that variable`),
  ];
}

/** `code` is the configuration that is deployed now. */
function supplemented(facts: Facts, code: Facts, { supplements }: Additions, use: Use): Facts {
  return supplements.reduce((known, extra) => {
    const inAccount = (one: Facts): Facts => (extra.kind === 'export' ? inAccountOf(extra, one) : one);
    return withSupplement(inAccount(known), extra, inAccount(code), use);
  }, facts);
}

function assembleWith(facts: Facts, notes: readonly string[], additions: Additions): Model {
  const unrelated = unrelatedIn(additions, [facts]);
  return assemble({ ...facts, notes: [...facts.notes, ...notes], unrelated });
}

const exportedIn = (inputs: readonly Facts[]): string | undefined =>
  inputs.flatMap(({ wholeAccounts }) => wholeAccounts)[0];

export interface ModelOptions {
  /** The configuration that is deployed, where `facts` is another view of it. */
  readonly code?: Facts;
  readonly isForSnapshot?: boolean;
}

export function modelOf(
  facts: Facts,
  additions: Additions,
  { code, isForSnapshot }: ModelOptions = {},
): Model {
  const placing = { exported: exportedIn(additions.supplements), isForSnapshot };
  const [own] = placed([facts], placing);
  const whole = supplemented(own, code ? placed([code], placing)[0] : own, additions, 'alone');
  return assembleWith(whole, notesOn(additions, [facts]), additions);
}

/** Credentials that have a number on one side only are still one account. */
function withNumbersOf(other: Facts, facts: Facts): Facts {
  const [ours, theirs] = [accountsIn(facts), accountsIn(other)];
  return [...ours]
    .filter((account) => !isAccountId(account) && !theirs.has(account))
    .reduce((renamed, account) => {
      const numbers = [...other.credentials].filter(([, credentials]) => credentials.has(account));
      return numbers.length === 1 ? withAccountRenamed(renamed, account, numbers[0][0]) : renamed;
    }, facts);
}

/** The code as the old side, against a later export. An earlier one among the supplements has been reviewed. */
function deployedTo(exported: Facts, code: Facts, supplements: readonly Facts[]): Facts {
  const approved = supplements.find(({ wholeAccounts }) => wholeAccounts[0] === exported.wholeAccounts[0]);
  // The export shows all that a module has attached.
  const own = { ...inAccountOf(exported, code), unread: [] };
  const known = withSystemTexts(own, exported);
  return approved ? withExportedNames(known, approved).facts : known;
}

function checkOneAccount(inputs: readonly Facts[], supplements: readonly Facts[]): void {
  const [compared, given] = [inputs, supplements].map((some) =>
    some.flatMap(({ wholeAccounts }) => wholeAccounts),
  );
  if (compared.length > 0 && given.length > 0 && !given.some((id) => compared.includes(id))) {
    throw new InputError(
      `the export is of the account ${compared[0]}, but the one given by --with is of ${given[0]}. Check the credentials of the export.`,
    );
  }
}

function aligned(before: Facts, after: Facts, { supplements }: Additions): [Facts, Facts] {
  if (isAccountToCode(before, after)) {
    return [before, withUnmanaged(withPolicyTexts(inAccountOf(before, after), before), before)];
  }
  if (isAccountToCode(after, before)) return [deployedTo(after, before, supplements), after];
  if (before.accounts.isByStack) return [before, after];
  return [withNumbersOf(after, before), withNumbersOf(before, after)];
}

const KEPT =
  "other services' system policies, policies for every service, and the roles that Alibaba Cloud manages are taken to stay";

export function modelsToCompare(old: Facts, next: Facts, additions: Additions): Compared {
  checkOneAccount([old, next], additions.supplements);
  const exported = exportedIn([old, next, ...additions.supplements]);
  const [first, second] = placed([old, next], { exported });
  const [code, changed] =
    first.kind === 'policy' || second.kind === 'policy' ? [first, second] : aligned(first, second, additions);
  const notes = notesOn(additions, [code, changed]);
  const before = supplemented(code, code, additions, changed.kind === 'export' ? 'approved' : 'old');
  const after = withKeptTrust(before, supplemented(changed, code, additions, 'new'));
  const widest = withLeftovers(before, after);
  const renamed = new RenamedUsers(before, after);
  const modelFrom = (facts: Facts): Model => assembleWith(renamed.applyTo(facts), notes, additions);
  const kept = isAccountToCode(before, after) ? withKeptPolicies(before, after) : undefined;
  return {
    deletedStreams: deletedStreams(old, next),
    withKeptPolicies: kept && modelFrom(kept),
    before: assembleWith(before, kept && kept !== after ? [...notes, KEPT] : notes, additions).checked(),
    after: modelFrom(after).checked(),
    withLeftovers: widest && modelFrom(widest),
    withAllOrNoneDetached: kept && modelFrom(withExportLeftovers(before, after, true)),
  };
}
