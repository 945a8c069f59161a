import { Holder, Holders } from './holders';
import { hash, spell } from './naming';
import { Target } from './target';
import { credentialsOf, namedAccount } from '../ram/account';
import { getOrAdd, sortedSet } from '../ram/collections';
import { blame } from '../ram/input';
import { merge } from '../ram/merge';
import { pack } from '../ram/pack';
import { PrincipalName } from '../ram/principal';
import { Entry } from '../ram/statement';

/** A holder, with the policies that its grants come to. */
export interface Packed extends Holder {
  /** Equal for the providers that, as far as the app shows, reach one account. */
  readonly account: string;
  readonly entries: readonly Entry[];
  readonly documents: readonly string[];
  readonly systemPolicies: readonly string[];
}

export function label({ kind, name }: PrincipalName): string {
  return `${kind} "${spell(name)}"`;
}

export function packAll(holders: Holders): Packed[] {
  const { all, stack, tokens, defaults } = holders;
  const accounts = new Map<Target, string>();
  const accountOf = ({ settings }: Target): string => {
    const resolved = tokens.resolve({ ...settings, declared: defaults.accountId }, false) as typeof settings;
    return namedAccount(resolved) ?? hash([credentialsOf(resolved), resolved.declared]);
  };
  return all.map((holder) => {
    const entries = merge(holder.grants.flatMap((grant) => holders.statementsOf(grant)));
    return {
      ...holder,
      account: getOrAdd(accounts, holder.target, () => accountOf(holder.target)),
      entries,
      documents: blame(`${stack.node.path}: ${label(holder.principal)}`, () => pack(entries)),
      systemPolicies: sortedSet(
        holder.grants.flatMap(({ access }) => (typeof access === 'string' ? access : [])),
      ),
    };
  });
}
