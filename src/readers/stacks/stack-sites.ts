// The sites of an app's stacks, and the references that join them.
import { isReadBy } from './hcl/references';
import { EvaluatedStack } from './hcl/stack';
import { accountOf, Login, loginOf, unnamedCredentials } from '../../evaluator/account';
import { bareAddress } from '../../terraform-rules/addresses';
import { createsPrincipal } from '../../terraform-rules/name-attributes';
import { getOrAdd } from '../../util/collections';
import { alicloudProvidersIn } from '../accounts/local-credentials';
import { Site, SiteJoin, siteKey } from '../accounts/site';
import { textOf, valueAt } from '../resources/values';

const MAIN_PROVIDER = 'alicloud';
const OUTPUT = /\bdata\.terraform_remote_state\.([\w-]+)\.outputs\.([\w-]+)/;
/** Only a whole value counts. A name such as `"${user.name}-ci"` belongs to another principal. */
const WHOLE_VALUE = /^\$\{("\$\{)?([\w.-]+)(\}")?\}$/;

function loginsOf(stack: EvaluatedStack): Map<string, Login> {
  const logins = new Map([[MAIN_PROVIDER, loginOf({})]]);
  for (const name of alicloudProvidersIn(stack.config)) {
    for (const block of [valueAt(stack.config, 'provider', name)].flat()) {
      logins.set([name, valueAt(block, 'alias') ?? []].flat().join('.'), loginOf(stack.value(block)));
    }
  }
  return logins;
}

export class StackSites {
  /** The credentials of the sites that have resources. */
  public readonly credentials: Map<string, Set<string>> = new Map();
  public readonly joins: Map<string, SiteJoin> = new Map();
  private readonly sites: Map<string, Site> = new Map();
  private readonly logins: ReadonlyMap<string, ReadonlyMap<string, Login>>;

  constructor(
    private readonly stacks: ReadonlyMap<string, EvaluatedStack>,
    private readonly declaredAccountOf: (stack: string) => Pick<Site, 'declared' | 'claimed'>,
  ) {
    this.logins = new Map([...stacks].map(([name, stack]) => [name, loginsOf(stack)]));
  }

  /** A declaration is about a stack's main provider, or about its only provider with resources. */
  public get all(): Site[] {
    const inUse = [...this.credentials.keys()].map((key) => this.sites.get(key)!);
    return [...this.sites.values()].map((site) => {
      const used = inUse.filter(({ stack }) => stack === site.stack);
      const main = used.length === 1 ? used[0].login : this.loginNameOf(site.stack, MAIN_PROVIDER);
      return site.login === main ? { ...site, ...this.declaredAccountOf(site.stack) } : site;
    });
  }

  /** `provider` is `alicloud`, `alicloud.<alias>`, or missing. */
  public siteOf(stack: string, provider?: unknown): Site {
    const login = this.loginNameOf(stack, provider);
    const key = siteKey(stack, login);
    return getOrAdd(this.sites, key, () => {
      const everyLogin = [...this.logins.values()].flatMap((logins) => [...logins.values()]);
      const sharedLogin = accountOf(this.loginOf(stack, provider), everyLogin);
      return { key, stack, stackName: this.stacks.get(stack)!.name, login, sharedLogin };
    });
  }

  /** The same, for a provider that has a resource. */
  public use(stack: string, provider: unknown): Site {
    const site = this.siteOf(stack, provider);
    const { credentials } = this.loginOf(stack, provider);
    getOrAdd(this.credentials, site.key, () => new Set<string>()).add(credentials);
    return site;
  }

  /** Joins a site to that of each principal which these values take by reference. */
  public joinOwnersOf(templates: readonly unknown[], site: Site): void {
    for (const template of templates) {
      const owner = this.ownerOf(template, site.stack, new Set());
      if (owner && owner !== site) this.joins.set(site.key + owner.key, [site, owner]);
    }
  }

  private ownerOf(template: unknown, stack: string, seen: Set<string>): Site | undefined {
    const reference = WHOLE_VALUE.exec(textOf(template))?.[2];
    if (!reference || seen.has(stack + reference)) return undefined;
    seen.add(stack + reference);
    const { config } = this.stacks.get(stack)!;
    const [type, id] = reference.split('.');
    if (type === 'local') return this.ownerOf(valueAt(config, 'locals', id), stack, seen);
    const [, state, output] = OUTPUT.exec(reference) ?? [];
    if (state) {
      const [name, other] = [...this.stacks].find(([, one]) => isReadBy(state, one)) ?? [];
      return other && this.ownerOf(valueAt(other.config, 'output', output, 'value'), name!, seen);
    }
    const block = valueAt(config, 'resource', type, id);
    const isPrincipal = block !== undefined && createsPrincipal(type);
    return isPrincipal ? this.siteOf(stack, valueAt(block, 'provider')) : undefined;
  }

  private loginOf(stack: string, provider: unknown): Login {
    const key = bareAddress(provider ?? MAIN_PROVIDER);
    return this.logins.get(stack)!.get(key) ?? { credentials: unnamedCredentials([stack, key]) };
  }

  private loginNameOf(stack: string, provider: unknown): string {
    return accountOf(this.loginOf(stack, provider), [...this.logins.get(stack)!.values()]);
  }
}
