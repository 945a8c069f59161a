// Reads the resources of one synthesized stack.
import { fromOutside } from './hcl/outside';
import { BlockInstance, EvaluatedStack } from './hcl/stack';
import { providerSettings } from './hcl/surroundings';
import { isPinned } from './module-sources';
import { StackSites } from './stack-sites';
import { inputsOf } from './unread-inputs';
import { InputError } from '../../evaluator/errors';
import { storedTruth } from '../../evaluator/stored-truth';
import { fingerprint } from '../../evaluator/unknown-labels';
import { UnreadPart } from '../../evaluator/unrelated';
import { bareAddress, formerAddresses, Move, movesIn } from '../../terraform-rules/addresses';
import { lifecycleSettings, mayIgnoreChanges } from '../../terraform-rules/lifecycle';
import { createdName, nameAttribute } from '../../terraform-rules/name-attributes';
import { compareText, getOrAdd } from '../../util/collections';
import { isRecord } from '../../util/input';
import { Site } from '../accounts/site';
import { PlaceInStack, StreamFact } from '../facts';
import { isDeclaredUnrelated } from '../read-options';
import { Resource, unreadAttributes, unreadResource } from '../resources/resource';
import {
  bearsOnAccess,
  POLICY_TYPES,
  READ_TYPES,
  ROLE_TYPES,
  unknownAttributesOf,
  withoutCosmetics,
} from '../resources/resource-types';
import { STREAM_TYPES } from '../resources/streams';
import { Json, textOf, valueAt } from '../resources/values';

/** The key under which a stack's JSON holds the other Terraform files of its folder. */
export const OTHER_FILES = '// other files';

/** The address of the policy whose name an attribute is, as in `${alicloud_ram_policy.p.id}`. */
function policyNamedBy(template: unknown): string | undefined {
  const [, type, id, attribute] = /^\$\{(\w+)\.([\w-]+)\.(\w+)\}$/.exec(`${template}`) ?? [];
  return nameAttribute(type, attribute)?.creates === 'policy' ? `${type}.${id}` : undefined;
}

function blocksIn(value: unknown, what: string): [string, unknown][] {
  if (value === undefined) return [];
  if (!isRecord(value)) {
    throw new InputError(`${what} is not an object, as CDKTF writes it. Pass a plan instead.`);
  }
  return Object.entries(value).filter(([key]) => key !== '//');
}

/** The attributes that hold the text of a policy, or the trust of a role. */
const DOCUMENT_ATTRIBUTES = [...new Set([...READ_TYPES.values()].flat())].filter((name) =>
  /document$|^(statement|services|ram_users)$/.test(name),
);

/** Why RAM may hold something other than what the block says, if it may. */
function lifecycleProblem(type: string, block: Json): string | undefined {
  if (`${lifecycleSettings(block.lifecycle).destroy}` === 'false') return 'stays in RAM when it is removed';
  // A policy that keeps an old name still has its text, and attachments follow it by reference.
  const harmless = POLICY_TYPES.includes(type) ? [...createdName(type)!.names, 'description'] : [];
  const read = READ_TYPES.get(type)!.filter((name) => !harmless.includes(name));
  const matters = mayIgnoreChanges(block.lifecycle, read);
  return matters ? 'has ignore_changes, so RAM may hold something else' : undefined;
}

/** The attributes through which a resource attaches to a principal, or adds a member. */
const PRINCIPAL_ATTRIBUTES = ['user_name', 'user_names', 'group_name', 'role_name'];

export class StackReader {
  public readonly resources: Resource[] = [];
  public readonly unread: UnreadPart[] = [];
  private readonly moves: readonly Move[];

  /** `key` is the stack's folder, and `prefix` starts each of its addresses. */
  constructor(
    private readonly key: string,
    private readonly prefix: string,
    private readonly stack: EvaluatedStack,
    private readonly sites: StackSites,
  ) {
    this.moves = movesIn(valueAt(stack.config, 'moved'));
    for (const part of [...this.modules(), ...this.leftovers()]) this.addUnread(part, sites.siteOf(key));
    for (const [type] of blocksIn(valueAt(stack.config, 'resource'), 'resource')) {
      if (bearsOnAccess(type, stack.options.asStored)) this.readType(type);
    }
  }

  public streams(): StreamFact[] {
    return [...STREAM_TYPES].flatMap(([type, defaults]) =>
      this.blocksAt('resource', type).flatMap(([id, block]) =>
        this.stack.instancesOf(block).map((instance) => ({
          address: `${this.prefix}${type}.${id}${instance.suffix}`,
          type,
          attributes: this.valuesOf(block, [...Object.keys(defaults), 'comment'], instance),
          exists: instance.exists,
          place: this.placeOf(`${type}.${id}${instance.suffix}`),
          lifecycle: block.lifecycle,
        })),
      ),
    );
  }

  /** Where a `removed` block does not say whether to `destroy`, Terraform does, and OpenTofu does not. */
  public removed(keeps: (destroy: string) => boolean): PlaceInStack[] {
    return [valueAt(this.stack.config, 'removed') ?? []]
      .flat()
      .filter((block) => keeps(`${lifecycleSettings(valueAt(block, 'lifecycle')).destroy}`))
      .map((block) => this.placeOf(bareAddress(valueAt(block, 'from'))));
  }

  private blocksAt(...path: string[]): [id: string, block: Json][] {
    const type = path.at(-1)!;
    const blocks = blocksIn(valueAt(this.stack.config, ...path), type);
    return blocks.map(([id, json]) => [
      id,
      Object.fromEntries(blocksIn(json, `${this.prefix}${type}.${id}`)),
    ]);
  }

  private placeOf(address: string): PlaceInStack {
    return { stack: this.stack.name, addresses: formerAddresses(this.moves, address) };
  }

  private valuesOf(block: Json, names: readonly string[], { bindings }: BlockInstance): Json {
    const given = names.filter((name) => name in block);
    return Object.fromEntries(given.map((name) => [name, this.stack.value(block[name], bindings)]));
  }

  private addUnread(part: UnreadPart, site: Site): void {
    this.unread.push({ ...part, stack: this.key, account: site.key });
  }

  private readType(type: string): void {
    const { stack } = this;
    const imports = [valueAt(stack.config, 'import') ?? []].flat();
    const imported = new Set(imports.map((one) => bareAddress(valueAt(one, 'to')).split('[')[0]));
    const sites = new Map<unknown, Site>();
    for (const [id, block] of this.blocksAt('resource', type)) {
      const site = getOrAdd(sites, block.provider, () => this.sites.use(this.key, block.provider));
      const policy = policyNamedBy(block.policy_name);
      const problem = READ_TYPES.has(type) ? lifecycleProblem(type, block) : 'is not read';
      for (const instance of stack.instancesOf(block)) {
        const ownAddress = `${type}.${id}${instance.suffix}`;
        const address = this.prefix + ownAddress;
        if (problem) {
          const given = withoutCosmetics({ ...block, provider: undefined });
          const content = this.contentOf(given, instance);
          const inputs = READ_TYPES.has(type) ? undefined : inputsOf(given, stack, instance);
          this.addUnread(
            { ...unreadResource(address, type, [content, site.sharedLogin]), problem, inputs },
            site,
          );
        }
        if (!READ_TYPES.has(type)) continue;
        const resource = {
          address,
          type,
          attributes: this.valuesOf(block, [...READ_TYPES.get(type)!, 'dynamic'], instance),
        };
        const unknown = stack.value(unknownAttributesOf(type, block), instance.bindings) as object;
        for (const part of unreadAttributes(resource, unknown)) this.addUnread(part, site);
        if (instance.exists === true && !createdName(type)) {
          this.sites.joinOwnersOf(
            PRINCIPAL_ATTRIBUTES.flatMap((name) => block[name] ?? []),
            site,
          );
        }
        this.resources.push({
          ...resource,
          account: site.key,
          unknownAttributes: Object.keys(unknown),
          policyAddress: policy && this.prefix + policy,
          exists: instance.exists,
          stack: this.key,
          place: type === 'alicloud_ram_user' ? this.placeOf(ownAddress) : undefined,
          arn: ROLE_TYPES.includes(type) ? textOf(stack.value(`\${${ownAddress}.arn}`)) : undefined,
          ignoresText:
            mayIgnoreChanges(block.lifecycle, DOCUMENT_ATTRIBUTES) &&
            !isDeclaredUnrelated(address, stack.options),
          adopted: imported.has(`${type}.${id}`),
        });
      }
    }
  }

  private contentOf(block: object, { bindings, exists }: BlockInstance): unknown {
    const sorted = Object.entries(block)
      .filter(([name]) => !['count', 'for_each', 'depends_on'].includes(name))
      .sort(([a], [b]) => compareText(a, b));
    return [this.stack.value(Object.fromEntries(sorted), bindings), storedTruth(exists)];
  }

  private modules(): UnreadPart[] {
    return this.blocksAt('module').flatMap(([name, block]) => {
      const aliases = ['alicloud', ...Object.values(block.providers ?? {})];
      const providers = aliases.map((one) => providerSettings(this.stack, one));
      const settings = isPinned(block)
        ? providers
        : fromOutside(this.stack, 'module', `module.${name}`, providers);
      return this.stack.instancesOf(block).map((instance) => ({
        address: `${this.prefix}module.${name}${instance.suffix}`,
        type: 'module',
        problem: 'may attach policies that only a plan shows',
        fingerprint: fingerprint([this.contentOf(block, instance), settings]),
        mayAttach: true,
        inputs: inputsOf({ ...block, source: undefined }, this.stack, instance),
      }));
    });
  }

  /** What stays in RAM although no block describes it, and files that Terraform reads beside ours. */
  private leftovers(): UnreadPart[] {
    const forgotten = this.removed((destroy) => destroy !== 'true')
      .map(({ addresses: [address] }) => [address, address.split('.')[0]])
      .filter(([, type]) => type === 'module' || bearsOnAccess(type));
    return [
      ...forgotten.map(([address, type]) => ({
        ...unreadResource(this.prefix + address, `removed ${type}`, address),
        problem: 'is removed from the code, but stays in RAM',
      })),
      ...Object.entries(valueAt(this.stack.config, OTHER_FILES) ?? {}).map(([file, content]) => ({
        ...unreadResource(this.prefix + file, 'file', content),
        mayAttach: true,
      })),
    ];
  }
}
