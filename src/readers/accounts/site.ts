// `cdktf deploy` takes each stack with credentials of its own. So the reader of a stack does not know its account.
// It knows only a site: the place that some providers of one stack reach. `place.ts` turns sites into accounts.

export interface Site {
  /** It stands for the account in the facts of a stack, until they are placed. */
  readonly key: string;
  readonly stack: string;
  /** The name that the stack gives itself. A single file has only this one. */
  readonly stackName: string;
  /** What the providers' settings say: a number, `default`, a profile or other credentials. */
  readonly login: string;
  /** The same, if all the stacks of the app with equal settings share an account. */
  readonly sharedLogin: string;
  /** The label or number from `DataHubReview.set`. */
  readonly declared?: string;
  /** The same, also where only one side of a comparison declares it. It can raise a doubt, and settles none. */
  readonly claimed?: string;
}

/** One site attaches to a principal, or adds a member to it, and takes it by reference from another site. */
export type SiteJoin = readonly [user: Site, owner: Site];

export const siteKey = (stack: string, login: string): string => `${stack}\n${login}`;
