// Makes the model of one input, or the two models of a comparison, with what the user has added to settle doubts.
import { assemble } from './assemble';
import { accountsIn, Facts, withAccountRenamed } from './facts';
import { RenamedUsers } from './renamed-users';
import { inAccountOf, withPolicyTexts, withSupplement, withUnmanaged } from './supplements';
import { isAccountToCode, withExportLeftovers, withKeptTrust, withLeftovers } from './transitions';
import { Compared, Model } from '../evaluator/model';
import { reachesDataHub } from '../evaluator/system-rules';
import { isAccountId } from '../ram/account';
import { PropError } from '../util/input';

export interface Additions {
  readonly supplements: readonly Facts[];
  readonly unrelated: readonly string[];
  /** The names of the variables that were given a value. */
  readonly variables: readonly string[];
}

function notesOn({ unrelated, variables }: Additions, inputs: readonly Facts[]): string[] {
  const reaching = unrelated.find(reachesDataHub);
  if (reaching) {
    throw new PropError(`${reaching} allows access to DataHub, so it cannot be declared unrelated.`);
  }
  const declared = inputs.flatMap(({ declaredVariables }) => declaredVariables);
  return [
    ...unrelated.map((name) => `${name} is declared to have no bearing on access`),
    ...variables
      .filter((name) => !declared.includes(name))
      .map((name) => `the value given for ${name} is not used, since no stack here declares that variable`),
  ];
}

/** `code` is the configuration that is deployed now. */
function supplemented(
  facts: Facts,
  code: Facts,
  { supplements }: Additions,
  isOldSide: boolean = false,
): Facts {
  return supplements.reduce((known, extra) => {
    const placed = (one: Facts): Facts => (extra.kind === 'export' ? inAccountOf(extra, one) : one);
    return withSupplement(placed(known), extra, placed(code), isOldSide);
  }, facts);
}

function assembleWith(facts: Facts, notes: readonly string[], { unrelated }: Additions): Model {
  return assemble({ ...facts, notes: [...facts.notes, ...notes] }, unrelated);
}

export function modelOf(facts: Facts, additions: Additions, code: Facts = facts): Model {
  return assembleWith(supplemented(facts, code, additions), notesOn(additions, [facts]), additions);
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

function aligned(before: Facts, after: Facts): [Facts, Facts] {
  if (before.kind === 'export' && after.kind !== 'export') {
    return [before, withUnmanaged(withPolicyTexts(inAccountOf(before, after), before), before)];
  }
  if (after.kind === 'export' && before.kind !== 'export') {
    return [withPolicyTexts(inAccountOf(after, before), after), after];
  }
  return [withNumbersOf(after, before), withNumbersOf(before, after)];
}

export function modelsToCompare(first: Facts, second: Facts, additions: Additions): Compared {
  const [code, changed] =
    first.kind === 'policy' || second.kind === 'policy' ? [first, second] : aligned(first, second);
  const notes = notesOn(additions, [code, changed]);
  const before = supplemented(code, code, additions, true);
  const after = withKeptTrust(before, supplemented(changed, code, additions));
  const widest = withLeftovers(before, after);
  const renamed = new RenamedUsers(before, after);
  const modelFrom = (facts: Facts): Model => assembleWith(renamed.applyTo(facts), notes, additions);
  let allOrNone: Model | undefined;
  return {
    before: assembleWith(before, notes, additions).checked(),
    after: modelFrom(after).checked(),
    withLeftovers: widest && modelFrom(widest),
    withAllOrNoneDetached: isAccountToCode(before, after)
      ? (): Model => (allOrNone ??= modelFrom(withExportLeftovers(before, after, true)))
      : undefined,
  };
}
