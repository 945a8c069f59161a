// What the `configuration` of a plan tells about a resource: its provider, and what its attributes refer to.
// It keeps only the references of an expression, and leaves out dynamic blocks. So it proves little.
import { accountOf, DEFAULT_ACCOUNT, Login, loginOf, unnamedCredentials } from '../../evaluator/account';
import { labelledUnknown } from '../../evaluator/unknown-labels';
import { createsPrincipal, nameAttribute } from '../../terraform-rules/name-attributes';
import { getOrAdd } from '../../util/collections';
import { isRecord } from '../../util/input';
import { hasUnknown } from '../../util/unknown';
import { withoutLocalCredentials } from '../accounts/local-credentials';
import { ReadOptions } from '../read-options';
import { Json, mapValues, valueAt } from '../resources/values';

export const records = (value: unknown): Json[] => (Array.isArray(value) ? value.filter(isRecord) : []);

export const hasTrue = (value: unknown): boolean =>
  value === true || (typeof value === 'object' && value !== null && Object.values(value).some(hasTrue));

export function stateResources(module: unknown): Json[] {
  return [
    ...records(valueAt(module, 'resources')),
    ...records(valueAt(module, 'child_modules')).flatMap(stateResources),
  ];
}

const KEY = /\[("([^"\\]|\\.)*"|\d+)\]/g;
const LAST_KEY = new RegExp(`${KEY.source}$`);
const ATTRIBUTE = /^((\w+)\.[\w-]+(?:\[.*\])?)\.(\w+)$/s;

function configResources(module: unknown, prefix: string): [string, Json][] {
  const calls = valueAt(module, 'module_calls');
  return [
    ...records(valueAt(module, 'resources')).map((one): [string, Json] => [prefix + one.address, one]),
    ...Object.entries(isRecord(calls) ? calls : {}).flatMap(([name, call]) =>
      configResources(valueAt(call, 'module'), `${prefix}module.${name}.`),
    ),
  ];
}

export class PlanConfiguration {
  public readonly credentials: Map<string, Set<string>> = new Map();
  private readonly resources: ReadonlyMap<string, Json>;
  private readonly logins: Map<string, Login> = new Map();

  constructor(
    private readonly plan: Json,
    private readonly options: ReadOptions,
  ) {
    this.resources = new Map(configResources(valueAt(plan, 'configuration', 'root_module'), ''));
    const providers = valueAt(plan, 'configuration', 'provider_config');
    const used = new Set([...this.resources.values()].map((one) => one.provider_config_key));
    const blocks = Object.entries(isRecord(providers) ? providers : {}).filter(
      ([key, block]) =>
        /(^|[:/])alicloud\b/.test(key) || /\/alicloud$/.test(`${valueAt(block, 'full_name')}`),
    );
    const inUse = blocks.filter(
      ([key, block]) => used.has(key) || valueAt(block, 'expressions') !== undefined,
    );
    const chosen = inUse.length > 0 ? inUse : blocks;
    const settings = chosen.map(([key, block]) => ({
      ...(this.settingsOf(key, valueAt(block, 'expressions')) as Json | undefined),
      alias: key === 'alicloud' ? undefined : key,
    }));
    const logins = withoutLocalCredentials(settings, options).map(loginOf);
    chosen.forEach(([key], index) => {
      const { credentials, accountId } = logins[index];
      // Two blocks that look the same may differ in a dynamic block, and a module's empty one stands for any.
      const isFirst = logins.findIndex((other) => other.credentials === credentials) === index;
      const isCertain = accountId !== undefined || (isFirst && (!key.includes(':') || logins.length === 1));
      this.logins.set(
        key,
        isCertain ? logins[index] : { credentials: unnamedCredentials([key, credentials]) },
      );
    });
  }

  /** Whether the configuration may set this attribute. */
  public sets(address: string, attribute: string): boolean {
    const config = this.configOf(address);
    return !config || attribute === 'statement' || valueAt(config, 'expressions', attribute) !== undefined;
  }

  /** The literal text of an attribute. A plan keeps that of a template only if the configuration is JSON. */
  public textOf(address: string, attribute: string): string {
    return `${valueAt(this.configOf(address), 'expressions', attribute, 'constant_value') ?? ''}`;
  }

  /** The accounts that a resource may be in. */
  public accountsOf(address: string): string[] {
    const key = this.configOf(address)?.provider_config_key;
    const all = [...this.logins.values()];
    // A resource that has left the configuration no longer shows its provider.
    const logins = this.logins.has(`${key}`) ? [this.loginFor(`${key}`, address)] : all;
    const accounts = logins.map((login) => {
      const account = accountOf(login, all);
      getOrAdd(this.credentials, account, () => new Set<string>()).add(login.credentials);
      return account;
    });
    return accounts.length > 0 ? [...new Set(accounts)] : [DEFAULT_ACCOUNT];
  }

  /** The one policy that an attachment's name comes from, for when that name is not known yet. */
  public policyOf(address: string, values: Json, addresses: ReadonlySet<string>): string | undefined {
    const reference = hasUnknown(`${values.policy_name}`)
      ? this.onlyReference(address, 'policy_name')
      : undefined;
    const [, policy, type, attribute] = ATTRIBUTE.exec(reference ?? '') ?? [];
    if (nameAttribute(type, attribute)?.creates !== 'policy') return undefined;
    return addresses.has(this.moduleOf(address) + policy) ? this.moduleOf(address) + policy : undefined;
  }

  /** A label that unknown names of one principal are likely to share. */
  public sharedNameOf(address: string, type: string, attribute: string): string | undefined {
    if (createsPrincipal(type)) return /name$/.test(attribute) ? `${address}.name` : undefined;
    if (!/^(user|group|role)_name$/.test(attribute)) return undefined;
    const [, principal, principalType, read] =
      ATTRIBUTE.exec(this.onlyReference(address, attribute) ?? '') ?? [];
    if (createsPrincipal(principalType) && /name$|^id$/.test(read)) {
      return `${this.moduleOf(address)}${principal}.name`;
    }
    const isPerInstance = this.referencesOf(address, attribute).some((one) => /^(each|count)\./.test(one));
    return isPerInstance || !LAST_KEY.test(address)
      ? undefined
      : `${address.replace(LAST_KEY, '')}.${attribute}`;
  }

  private configOf(address: string): Json | undefined {
    return this.resources.get(address.replace(KEY, ''));
  }

  private moduleOf(address: string): string {
    const block = address.replace(LAST_KEY, '');
    return block.slice(0, block.lastIndexOf(`${this.configOf(address)?.type}.`));
  }

  private referencesOf(address: string, attribute: string): string[] {
    return [valueAt(this.configOf(address), 'expressions', attribute, 'references') ?? []].flat().map(String);
  }

  /** Terraform lists a reference together with each of its starts. */
  private onlyReference(address: string, attribute: string): string | undefined {
    const [first, ...starts] = this.referencesOf(address, attribute);
    return starts.every((start) => first.startsWith(start)) ? first : undefined;
  }

  /** OpenTofu's `for_each` makes many providers of one block, and a plan does not say which one a resource has. */
  private loginFor(key: string, address: string): Login {
    const block = JSON.stringify(valueAt(this.plan, 'configuration', 'provider_config', key));
    const instance = /"each\.(key|value)/.test(block) && address.match(KEY)?.join('');
    return instance === false
      ? this.logins.get(key)!
      : { credentials: unnamedCredentials([key, instance ?? address]) };
  }

  /** A provider block, with constants as their values. Any other value is that block's own. */
  private settingsOf(key: string, expressions: unknown, attribute?: string): unknown {
    if (Array.isArray(expressions)) return expressions.map((block) => this.settingsOf(key, block));
    if (!isRecord(expressions)) return undefined;
    if (attribute === undefined) {
      return mapValues(expressions, (value, name) => this.settingsOf(key, value, name));
    }
    if ('constant_value' in expressions) return expressions.constant_value;
    const references = [expressions.references ?? []].flat().map(String);
    const values = references.map((one) =>
      valueAt(this.plan, 'variables', /^var\.([\w-]+)/.exec(one)?.[1] ?? ''),
    );
    // A plan has the values of variables, and a key's value came from the machine that made the plan.
    const isKey = attribute === 'access_key' && !this.options.asStored;
    return labelledUnknown('an expression', [key, references, isKey ? [] : values]);
  }
}
