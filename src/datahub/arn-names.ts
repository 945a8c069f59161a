// Reads the names out of a DataHub ARN. `resource-form.ts` writes them into one.

/** The names in an ARN pattern that spells out every field of one form. */
export interface ArnNames {
  readonly region: string;
  readonly account: string;
  readonly project: string;
  readonly topic?: string;
  /** The last level under a topic or beside it, such as `subscriptions`, and its name. */
  readonly leaf?: string;
  readonly name?: string;
}

const ARN =
  /^acs:dhs:([^:/]+):([^:/]+):projects\/([^:/]+)(?:\/topics\/([^:/]+))?(?:\/(subscriptions|connectors|schemas|groups)\/([^:/]+))?$/;

/** Gives `undefined` for a pattern that leaves out a level, such as "acs:dhs:*:*:projects/shop/*". */
export function arnNamesOf(pattern: string): ArnNames | undefined {
  const [, region, account, project, topic, leaf, name] = ARN.exec(pattern) ?? [];
  if (!region || (leaf && (leaf === 'groups') === (topic !== undefined))) return undefined;
  return { region, account, project, topic, leaf, name };
}
