// Reads the resources of synthesized stacks.
import { AppDeclarations, counterpartOf, stackNameOf } from './declarations';
import { Evaluator } from './hcl/evaluator';
import { fromOutside } from './hcl/outside';
import { BlockInstance } from './hcl/stack';
import { providerSettings } from './hcl/surroundings';
import { isPinned } from './module-sources';
import { StackSites } from './stack-sites';
import { InputError } from '../../evaluator/errors';
import { InputDetails } from '../../evaluator/model';
import { storedTruth } from '../../evaluator/stored-truth';
import { fingerprint } from '../../evaluator/unknown-labels';
import { UnreadPart } from '../../evaluator/unrelated';
import { bareAddress, formerAddresses, movesIn } from '../../terraform-rules/addresses';
import { lifecycleSettings, mayIgnoreChanges } from '../../terraform-rules/lifecycle';
import { createdName, nameAttribute } from '../../terraform-rules/name-attributes';
import { compareText, getOrAdd } from '../../util/collections';
import { isRecord } from '../../util/input';
import { stackWithoutLocalCredentials } from '../accounts/local-credentials';
import { Site } from '../accounts/site';
import {
  isDeclaredUnrelated,
  ReadOptions,
  Resource,
  Resources,
  StreamFact,
  unreadResource,
  withUnknownAttributes,
} from '../resources/resource';
import {
  isUnreadType,
  namesIn,
  POLICY_TYPES,
  READ_TYPES,
  ROLE_TYPES,
  unknownAttributesOf,
  withoutCosmetics,
} from '../resources/resource-types';
import { STREAM_TYPES, SUBSCRIPTION_TYPE, subscriptionNameOf } from '../resources/streams';
import { textOf, valueAt } from '../resources/values';

type Json = Record<string, unknown>;

/** The key under which a stack's JSON holds the other Terraform files of its folder. */
export const OTHER_FILES = '// other files';

/** The address of the policy whose name an attribute is, as in `${alicloud_ram_policy.p.id}`. */
function policyNamedBy(template: unknown): string | undefined {
  const [, type, id, attribute] = /^\$\{(\w+)\.([\w-]+)\.(\w+)\}$/.exec(`${template}`) ?? [];
  return nameAttribute(type, attribute)?.creates === 'policy' ? `${type}.${id}` : undefined;
}

function entries(value: unknown, what: string): [string, unknown][] {
  if (value === undefined) return [];
  if (!isRecord(value)) {
    throw new InputError(`${what} is not an object, as CDKTF writes it. Pass a plan instead.`);
  }
  return Object.entries(value).filter(([key]) => key !== '//');
}

/** The attributes that hold the text of a policy, or the trust of a role. */
const TEXT_ATTRIBUTES = [
  'policy_document',
  'assume_role_policy_document',
  'document',
  'statement',
  'services',
  'ram_users',
];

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

/** The `cdk.tf.json` of some stacks, by their names. A single file has the name ''. */
export class StackConfigs {
  public readonly sites: StackSites;
  private readonly evaluators: Map<string, Evaluator> = new Map();
  private readonly chosen: readonly string[];
  private readonly declarations: AppDeclarations;

  constructor(
    private readonly stacks: ReadonlyMap<string, unknown>,
    options: ReadOptions = {},
  ) {
    this.chosen = [...stacks.keys()].filter((key) => key === '' || (options.stacks?.includes(key) ?? true));
    this.declarations = new AppDeclarations(stacks, options, this.chosen);
    for (const [key, config] of stacks) {
      const old =
        options.side === 'new' && options.otherSide && counterpartOf(key, stacks, options.otherSide);
      const own = { ...this.declarations.optionsFor(key), earlierMoves: movesIn(valueAt(old, 'moved')) };
      const name = stackNameOf(key, config);
      this.evaluators.set(
        key,
        new Evaluator(name, stackWithoutLocalCredentials(config, own), own, () => [
          ...this.evaluators.values(),
        ]),
      );
    }
    this.sites = new StackSites(this.evaluators, (key) => this.declarations.accountOf(key));
  }

  public evaluator(stack: string): Evaluator {
    return this.evaluators.get(stack)!;
  }

  public read(): Resources {
    const resources: Resource[] = [];
    const unread: UnreadPart[] = [];
    for (const stack of this.chosen) {
      const prefix = this.prefixOf(stack);
      const parts = [...this.modulesOf(stack, prefix), ...this.leftoversOf(stack, prefix)];
      unread.push(...parts.map((part) => ({ ...part, stack, account: this.sites.siteOf(stack).key })));
      for (const [type, blocks] of entries(valueAt(this.stacks.get(stack), 'resource'), 'resource')) {
        if (READ_TYPES.has(type) || isUnreadType(type, this.evaluator(stack).options.asStored)) {
          this.readType(stack, prefix, type, blocks, resources, unread);
        }
      }
    }
    // A stack without resources still has an account, which it may declare.
    const placed = new Set(this.sites.all.map(({ stack }) => stack));
    for (const stack of this.chosen.filter((one) => !placed.has(one))) this.sites.siteOf(stack);
    const { unrelated, notes, doubts } = this.declarations;
    return {
      kind: 'stacks',
      isActual: false,
      resources,
      replaced: [],
      stacks: this.chosen,
      unread,
      sites: this.sites.all,
      joins: [...this.sites.joins.values()],
      credentials: this.sites.credentials,
      variables: this.chosen.flatMap((stack) => this.printableDefaults(stack)),
      hiddenByDeclarations: this.chosen.flatMap((stack) =>
        this.declarations.hiddenIn(stack, (name) => this.evaluator(stack).hasUsed(name)),
      ),
      declaredVariables: [...this.evaluators].flatMap(([key, { name: stack, config }]) =>
        Object.keys(valueAt(config, 'variable') ?? {}).flatMap((name) => [
          name,
          `${key}:${name}`,
          `${stack}:${name}`,
        ]),
      ),
      // Only a comparison needs these, and the variables that they use must not count as used above.
      streams: this.chosen.flatMap((stack) =>
        this.evaluator(stack).options.side ? this.streamsOf(stack) : [],
      ),
      forgotten: this.chosen.flatMap((stack) =>
        this.removedIn(stack, /false/).map((address) => ({
          stack: this.evaluator(stack).name,
          addresses: [address],
        })),
      ),
      plannedDeletions: [],
      subscriptionNames: [...this.stacks.values()].flatMap((config) =>
        entries(valueAt(config, 'resource', SUBSCRIPTION_TYPE), SUBSCRIPTION_TYPE).flatMap(
          ([id, block]) => subscriptionNameOf(id, block) ?? [],
        ),
      ),
      unrelated,
      notes,
      doubts,
    };
  }

  private readType(
    stack: string,
    prefix: string,
    type: string,
    blocks: unknown,
    resources: Resource[],
    unread: UnreadPart[],
  ): void {
    const evaluator = this.evaluator(stack);
    const imports = [valueAt(this.stacks.get(stack), 'import') ?? []].flat();
    const imported = new Set(imports.map((one) => bareAddress(valueAt(one, 'to')).split('[')[0]));
    const moves = movesIn(valueAt(evaluator.config, 'moved'));
    const sites = new Map<unknown, Site>();
    for (const [id, json] of entries(blocks, type)) {
      const block = Object.fromEntries(entries(json, `${prefix}${type}.${id}`));
      const site = getOrAdd(sites, block.provider, () => this.sites.use(stack, block.provider));
      const account = site.key;
      const policy = policyNamedBy(block.policy_name);
      const problem = READ_TYPES.has(type) ? lifecycleProblem(type, block) : 'is not read';
      for (const instance of evaluator.instancesOf(block)) {
        const address = `${prefix}${type}.${id}${instance.suffix}`;
        if (problem) {
          const content = this.contentOf(
            stack,
            withoutCosmetics({ ...block, provider: undefined }),
            instance,
          );
          unread.push({
            ...unreadResource(address, type, [content, site.sharedLogin]),
            problem,
            stack,
            account,
          });
        }
        if (!READ_TYPES.has(type)) continue;
        const read = [...READ_TYPES.get(type)!, 'dynamic'].filter((name) => name in block);
        const attributes = Object.fromEntries(
          read.map((name) => [name, evaluator.value(block[name], instance.bindings)]),
        );
        const unknown = evaluator.value(unknownAttributesOf(type, block), instance.bindings) as object;
        if (Object.keys(unknown).length > 0) {
          unread.push({
            ...withUnknownAttributes(address, type, unknown, namesIn(type, attributes)),
            stack,
            account,
          });
        }
        if (instance.exists === true && !createdName(type)) {
          for (const name of PRINCIPAL_ATTRIBUTES.filter((one) => one in block)) {
            this.sites.joinOwnersOf(block[name], site);
          }
        }
        resources.push({
          address,
          type,
          account,
          attributes,
          unknownAttributes: Object.keys(unknown),
          policyAddress: policy && prefix + policy,
          exists: instance.exists,
          stack,
          place:
            type === 'alicloud_ram_user'
              ? {
                  stack: evaluator.name,
                  addresses: formerAddresses(moves, `${type}.${id}${instance.suffix}`),
                }
              : undefined,
          arn: ROLE_TYPES.includes(type)
            ? textOf(evaluator.value(`\${${type}.${id}${instance.suffix}.arn}`))
            : undefined,
          ignoresText:
            mayIgnoreChanges(block.lifecycle, TEXT_ATTRIBUTES) &&
            !isDeclaredUnrelated(address, evaluator.options),
          choosesText: !evaluator.options.asStored,
          adopted: imported.has(`${type}.${id}`),
        });
      }
    }
  }

  private contentOf(stack: string, block: object, { bindings, exists }: BlockInstance): unknown {
    const sorted = Object.entries(block)
      .filter(([name]) => !['count', 'for_each', 'depends_on'].includes(name))
      .sort(([a], [b]) => compareText(a, b));
    return [this.evaluator(stack).value(Object.fromEntries(sorted), bindings), storedTruth(exists)];
  }

  private modulesOf(stack: string, prefix: string): UnreadPart[] {
    return entries(valueAt(this.stacks.get(stack), 'module'), 'module').flatMap(([name, json]) => {
      const block = Object.fromEntries(entries(json, `${prefix}module.${name}`));
      const providers = ['alicloud', ...Object.values(block.providers ?? {})].map((one) =>
        providerSettings(this.evaluator(stack), one),
      );
      const settings = isPinned(block)
        ? providers
        : fromOutside(this.evaluator(stack), 'module', `module.${name}`, providers);
      return this.evaluator(stack)
        .instancesOf(block)
        .map((instance) => ({
          address: `${prefix}module.${name}${instance.suffix}`,
          type: 'module',
          problem: 'may attach policies that only a plan shows',
          fingerprint: fingerprint([this.contentOf(stack, block, instance), settings]),
          mayAttach: true,
          inputs: textOf(this.contentOf(stack, { ...block, source: undefined }, instance)),
        }));
    });
  }

  /** Where a `removed` block does not say whether to `destroy`, Terraform does, and OpenTofu does not. */
  private removedIn(stack: string, destroy: RegExp): string[] {
    return [valueAt(this.stacks.get(stack), 'removed') ?? []]
      .flat()
      .filter((block) => destroy.test(`${lifecycleSettings(valueAt(block, 'lifecycle')).destroy}`))
      .map((block) => bareAddress(valueAt(block, 'from')));
  }

  private streamsOf(stack: string): StreamFact[] {
    const evaluator = this.evaluator(stack);
    const moves = movesIn(valueAt(evaluator.config, 'moved')).filter(({ to }) =>
      to.startsWith('alicloud_datahub_'),
    );
    return [...STREAM_TYPES].flatMap(([type, defaults]) =>
      entries(valueAt(evaluator.config, 'resource', type), type).flatMap(([id, block]) =>
        evaluator.instancesOf(block).map(({ suffix, bindings, exists }) => {
          const read = [...Object.keys(defaults), 'comment'].map((name) => [
            name,
            evaluator.value(valueAt(block, name), bindings),
          ]);
          const place = {
            stack: evaluator.name,
            addresses: formerAddresses(moves, `${type}.${id}${suffix}`),
          };
          const address = this.prefixOf(stack) + place.addresses[0];
          return {
            address,
            type,
            attributes: Object.fromEntries(read),
            place,
            exists,
            lifecycle: valueAt(block, 'lifecycle'),
          };
        }),
      ),
    );
  }

  private prefixOf(stack: string): string {
    return this.chosen.length > 1 ? `${stack}/` : '';
  }

  /** What stays in RAM although no block describes it, and files that Terraform reads beside ours. */
  private leftoversOf(stack: string, prefix: string): UnreadPart[] {
    const config = this.stacks.get(stack);
    const forgotten = this.removedIn(stack, /^(?!true$)/)
      .map((address) => [address, address.split('.')[0]])
      .filter(([, type]) => type === 'module' || READ_TYPES.has(type) || isUnreadType(type));
    return [
      ...forgotten.map(([address, type]) => ({
        ...unreadResource(prefix + address, `removed ${type}`, address),
        problem: 'is removed from the code, but stays in RAM',
      })),
      ...Object.entries(valueAt(config, OTHER_FILES) ?? {}).map(([file, content]) => ({
        ...unreadResource(prefix + file, 'file', content),
        mayAttach: true,
      })),
    ];
  }

  private printableDefaults(stack: string): InputDetails['variables'] {
    const variables = Object.entries(valueAt(this.evaluator(stack).config, 'variable') ?? {});
    return variables.map(([name, block]) => {
      const value = valueAt(block, 'default');
      const isSensitive = Boolean(valueAt(block, 'sensitive'));
      const isSecret = isSensitive || /secret|password|token|key/i.test(name);
      const text = isSecret ? `a hidden value (${fingerprint(value).slice(0, 4)})` : JSON.stringify(value);
      return {
        stack: this.evaluator(stack).name,
        name,
        text: value === undefined ? 'none' : text,
        isSensitive,
      };
    });
  }
}
