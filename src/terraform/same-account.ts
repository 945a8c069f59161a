// RAM and DataHub know each other's objects only by name. So a grant or a membership that joins objects of two
// accounts would deploy, and apply to a namesake in one of them.
import { Annotations, TerraformProvider, TerraformResource, TerraformStack } from 'cdktf';
import { Construct, IConstruct } from 'constructs';
import { peekAt } from './known';
import { findProvider } from './providers';
import { declaredAccountOf } from './review-settings';
import { credentialsOf, isAccountId, namedAccount } from '../ram/account';
import { getOrAdd } from '../util/collections';

/** A construct, and the provider that it goes through. Without one, that is the default provider of its stack. */
export interface Site {
  readonly construct: IConstruct;
  readonly provider: TerraformProvider | undefined;
}

/** The site of a `User`, `Group` or `Role`. A plain `Principal` has none. */
export function siteOf(principal: object): Site | undefined {
  const { resource } = principal as { resource?: TerraformResource };
  return resource && Construct.isConstruct(principal)
    ? { construct: principal, provider: resource.provider }
    : undefined;
}

interface Account {
  readonly number?: string;
  /** What the stack declares for the review. An aliased provider may reach another account. */
  readonly declared?: string;
  /** Equal for providers that sign in the same way. */
  readonly signIn: string;
}

function accountOf({ construct, provider }: Site): Account {
  const stack = TerraformStack.of(construct);
  const settings = findProvider(stack, provider)?.resolved ?? {};
  const named = namedAccount(settings);
  const number = named && peekAt(stack, named).known;
  return {
    number: isAccountId(number) ? number : undefined,
    declared: provider?.alias === undefined ? declaredAccountOf(stack) : undefined,
    signIn: JSON.stringify([named, credentialsOf(settings)]),
  };
}

function problemsOf(first: Site, second: Site): { error?: string; warning?: string } {
  const [a, b] = [accountOf(first), accountOf(second)];
  const both = `${first.construct.node.path} and ${second.construct.node.path}`;
  const fix = 'Give both a provider of the same account.';
  const key = (['number', 'declared'] as const).find((one) => a[one] !== undefined && b[one] !== undefined);
  if (key) {
    return a[key] === b[key] ? {} : { error: `${both} are in two accounts, ${a[key]} and ${b[key]}. ${fix}` };
  }
  if (a.signIn === b.signIn) return {};
  return {
    warning:
      `${both} have providers that sign in differently. If they reach two accounts, this applies to a namesake. ` +
      `${fix} If it is one account, set account_id in both.`,
  };
}

/** The pairs of providers that an app has compared. A provider is its own key, and a default one has its stack. */
const COMPARED = new WeakMap<IConstruct, Set<IConstruct>>();

/** Fails the synthesis if two sites are certainly in two accounts, and warns if they may be. */
export function checkSameAccount(owner: IConstruct, first: Site | undefined, second: Site | undefined): void {
  if (!first || !second) return;
  // A session policy has no stack, and so no account.
  const [a, b] = [first, second].map(
    ({ construct, provider }) => provider ?? construct.node.scopes.filter(TerraformStack.isStack).at(-1),
  );
  if (!a || !b || a === b) return;
  const compared = getOrAdd(COMPARED, a, () => new Set<IConstruct>());
  if (compared.has(b)) return;
  compared.add(b);
  let hasWarned = false;
  owner.node.addValidation({
    validate: () => {
      const { error, warning } = problemsOf(first, second);
      if (warning && !hasWarned) Annotations.of(owner).addWarning(warning);
      hasWarned ||= warning !== undefined;
      return error ? [error] : [];
    },
  });
}
