// Compares two models, principal by principal.
import { inputChanges, InputChanges } from './input-changes';
import { detachingNotes, gainsIfDetached } from './leftover-gains';
import { OutsideEffects } from './outside-effects';
import { Side } from './side';
import { TrustDiff, trustDiff } from './trust-diff';
import { CompareOptions, mayHaveGains } from '../evaluator/compare';
import { Doubt } from '../evaluator/doubt';
import { InputError } from '../evaluator/errors';
import { identityKey, IdentityName } from '../evaluator/identity';
import { leadingActionsOf } from '../evaluator/leading-actions';
import { Compared, Model, RuleSource } from '../evaluator/model';
import { hasCertain, isCertain, mayHaveAny, PooledComparer, SourceGains } from '../evaluator/pooled-compare';
import { Scope } from '../evaluator/scope';
import { isAccountId } from '../ram/account';
import { compareText, getOrAdd } from '../util/collections';

export interface PrincipalDiff {
  readonly principal: string;
  /** `holder` is whoever holds a policy that is attached outside the input. */
  readonly kind: IdentityName['kind'] | 'holder';
  readonly members: number;
  readonly gained: readonly SourceGains[];
  /** Here `before` and `after` have changed places. */
  readonly lost: readonly SourceGains[];
  readonly trust?: TrustDiff;
  /** What it may gain from outside the input. No example can show that. */
  readonly doubts: readonly Doubt[];
}

export interface Diff extends InputChanges {
  readonly verdict: 'gained' | 'depends' | 'nothing gained';
  readonly principals: readonly PrincipalDiff[];
  readonly groupLabel: (source: RuleSource | undefined) => string | undefined;
}

/** Whether principals of one name differ by their account. New credentials alone do not make a new account. */
function keepsAccountsApart(before: Model, after: Model): boolean {
  const single = before.accounts.size <= 1 && after.accounts.size <= 1;
  const numbered = [...before.accounts, ...after.accounts].every(isAccountId);
  const mayDiffer = !single || numbered || after.input.accounts.isByStack;
  return before.knowsAccounts && after.knowsAccounts && mayDiffer;
}

function gainsBetween(from: Side, to: Side, comparer: PooledComparer): SourceGains[] {
  const found = comparer.gainsOf(from.sources, to.sources);
  if (!found.some(hasCertain) || from.names.every((one) => from.model.namesakesOf(one).length === 0)) {
    return found;
  }
  // It may have had this access under another name, as when a variable is renamed.
  const sources = from.names.flatMap((one) => from.model.sourcesOf(one, 'all'));
  return comparer.gainsOf(sources, to.sources);
}

function verdictOf(principals: readonly PrincipalDiff[], doubts: readonly Doubt[]): Diff['verdict'] {
  const isGaining = ({ gained, trust }: PrincipalDiff): boolean =>
    gained.some(hasCertain) || trust?.gained.gains.some(isCertain) === true;
  if (principals.some(isGaining)) return 'gained';
  const isOpen = ({ gained, trust, doubts: own }: PrincipalDiff): boolean =>
    own.length > 0 || gained.some(mayHaveAny) || (trust !== undefined && mayHaveGains(trust.gained));
  return doubts.length > 0 || principals.some(isOpen) ? 'depends' : 'nothing gained';
}

function inScope(models: Compared): Compared {
  const scope = new Scope([models.before, models.withLeftovers ?? models.after]);
  const narrowed = Object.entries(models).map(([key, one]) => [
    key,
    one instanceof Model ? scope.narrow(one) : one,
  ]);
  return Object.fromEntries(narrowed);
}

const ALL_SERVICES: CompareOptions = {};

export function diff(models: Compared, onlyDatahub: boolean): Diff {
  const { before, after, withLeftovers, withAllOrNoneDetached, withKeptPolicies } = onlyDatahub
    ? inScope(models)
    : models;
  const scopeOf = (who?: IdentityName): CompareOptions =>
    onlyDatahub ? leadingActionsOf(who) : ALL_SERVICES;
  if (before.isBarePolicy !== after.isBarePolicy) {
    throw new InputError('one input is a bare policy, and the other has principals. Pass two of one kind.');
  }
  const apart = keepsAccountsApart(before, after);
  const withAccount = apart && new Set([...before.accounts, ...after.accounts]).size > 1;
  const everyone = new Map<string, IdentityName>(
    [...before.identities, ...(withLeftovers ?? after).identities].map((one) => [
      identityKey({ ...one, account: apart ? one.account : '' }),
      one,
    ]),
  );
  const comparers = new Map<CompareOptions, PooledComparer>();
  const outside = new OutsideEffects(before, after, scopeOf());
  const input = inputChanges(before, after, apart);
  const trustNotes: string[] = [];
  const needDetachOrder: string[] = [];

  const principals = [...everyone.values()].flatMap((who): PrincipalDiff[] => {
    const options = scopeOf(who);
    const comparer = getOrAdd(comparers, options, () => new PooledComparer(options));
    const sideIn = (model: Model): Side => {
      const accounts = apart || model.accounts.size === 0 ? [who.account] : [...model.accounts];
      const names = accounts.map((account) => ({ kind: who.kind, name: who.name, account }));
      return { model, names, sources: names.flatMap((one) => model.sourcesOf(one, 'denies')) };
    };
    const [old, next] = [before, after].map(sideIn);
    const widest = withLeftovers ? sideIn(withLeftovers) : next;
    const principal = after.label(who, withAccount);
    const gainsTo = (side: Side): SourceGains[] => gainsBetween(old, side, comparer);
    const separately = gainsTo(widest);
    const ifDetached =
      withAllOrNoneDetached &&
      gainsIfDetached(
        separately,
        () => gainsTo(next),
        () => gainsTo(sideIn(withAllOrNoneDetached)),
      );
    if (ifDetached) needDetachOrder.push(principal);
    const gained = ifDetached ?? separately;
    const lost = gainsBetween(withKeptPolicies ? sideIn(withKeptPolicies) : widest, old, comparer);
    const trust = trustDiff(principal, old, widest, trustNotes);
    const doubts = outside.doubtsAbout(old, next, gained);
    const isQuiet = [...gained, ...lost].every(
      (one) => one.complete && one.alone.length + one.added.length === 0,
    );
    if (isQuiet && !trust && doubts.length === 0) return [];
    const members = Math.max(...[old, next].map(({ model, names }) => model.membersOf(names[0]).length));
    return [{ principal, kind: who.kind, members, gained, lost, trust, doubts }];
  });
  for (const [label, doubt] of outside.changedPolicies(principals.flatMap(({ gained }) => gained))) {
    const principal = `whoever holds ${label}`;
    principals.push({ principal, kind: 'holder', members: 0, gained: [], lost: [], doubts: [doubt] });
  }
  principals.sort((a, b) => compareText(a.principal, b.principal));
  return {
    ...input,
    verdict: verdictOf(principals, input.doubts),
    principals,
    notes: [...input.notes, ...trustNotes, ...detachingNotes(needDetachOrder)],
    groupLabel: (source) => source?.group && after.label(source.group, withAccount),
  };
}
