// Gathers the sites that are certainly one account, and knows which ones are certainly two.
import { Site } from './site';
import { isAccountId } from '../../ram/account';
import { getOrAdd } from '../../util/collections';
import { hasUnknown } from '../../util/unknown';
import { Facts } from '../facts';

/** Sites that are certainly one account. */
export interface SiteGroup {
  /** The first is the site that the others refer to. */
  readonly sites: Site[];
  readonly numbers: Set<string>;
  readonly labels: Set<string>;
  /** For each input, the stack that creates each principal and policy. */
  readonly creators: Map<string, string>[];
}

const stacksOf = ({ sites }: SiteGroup): string =>
  [...new Set(sites.map(({ stack }) => stack))].join(' and ');

/** Why two groups cannot be one account, if they cannot. */
export function whyApart(a: SiteGroup, b: SiteGroup): string | undefined {
  for (const kind of ['numbers', 'labels'] as const) {
    const names = new Set([...a[kind], ...b[kind]]);
    if (names.size > 1) return `they have the accounts ${[...names].join(' and ')}`;
  }
  for (const [input, creators] of a.creators.entries()) {
    for (const [thing, stack] of creators) {
      if ((b.creators[input].get(thing) ?? stack) !== stack) return `both create ${thing}`;
    }
  }
  return undefined;
}

export class SiteGroups {
  /** Joins that were refused, because the two groups are certainly apart. */
  public readonly contradictions: string[] = [];
  private readonly groups: Map<string, SiteGroup> = new Map();

  constructor(inputs: readonly Facts[]) {
    for (const site of inputs.flatMap(({ sites }) => sites)) this.add(site, inputs.length);
    inputs.forEach(({ made, policies }, input) => {
      const created = [
        ...made,
        ...policies.filter(({ adopted }) => !adopted).map((one) => ({ ...one, kind: 'policy' })),
      ];
      for (const { kind, name, account, isCertain } of created) {
        const group = isCertain && name !== '' && !hasUnknown(name) && this.groups.get(account);
        if (!group) continue;
        const thing = `${kind}/${kind === 'role' ? name.toLowerCase() : name}`;
        group.creators[input].set(thing, group.sites[0].stack);
      }
    });
  }

  public get all(): SiteGroup[] {
    return [...new Set(this.groups.values())];
  }

  public of(key: string): SiteGroup {
    return this.groups.get(key)!;
  }

  public join(key: string, ownerKey: string, evidence: string): void {
    const [group, owner] = [this.of(key), this.of(ownerKey)];
    if (group === owner) return;
    const reason = whyApart(group, owner);
    if (reason) {
      const stacks = `the stacks ${stacksOf(owner)} and ${stacksOf(group)}`;
      return void this.contradictions.push(`${stacks} are in one account, since ${evidence}. But ${reason}`);
    }
    owner.sites.push(...group.sites);
    for (const kind of ['numbers', 'labels'] as const) group[kind].forEach((name) => owner[kind].add(name));
    group.creators.forEach((creators, input) =>
      creators.forEach((stack, thing) => owner.creators[input].set(thing, stack)),
    );
    for (const site of group.sites) this.groups.set(site.key, owner);
  }

  /** Joins the groups that have the same number, or the same label. */
  public joinNamesakes(): void {
    const first = new Map<string, string>();
    for (const { sites, numbers, labels } of this.all) {
      for (const name of [...numbers, ...labels]) {
        this.join(
          sites[0].key,
          getOrAdd(first, name, () => sites[0].key),
          `both have the account ${name}`,
        );
      }
    }
  }

  private add(site: Site, inputCount: number): void {
    const group = getOrAdd(this.groups, site.key, (): SiteGroup => ({
      sites: [site],
      numbers: new Set(),
      labels: new Set(),
      creators: Array.from({ length: inputCount }, () => new Map()),
    }));
    if (isAccountId(site.login)) group.numbers.add(site.login);
    if (site.declared) group[isAccountId(site.declared) ? 'numbers' : 'labels'].add(site.declared);
    if (group.numbers.size > 1) {
      this.contradictions.push(
        `the stack ${site.stack} declares the account ${site.declared}. But its provider has ${site.login}`,
      );
    }
  }
}
