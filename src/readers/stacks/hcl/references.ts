// What a reference such as `var.env` or `alicloud_ram_user.a.name` comes to.
import { markedAs, setOf } from './conversions';
import { parseExpression } from './expression';
import { fromOutside } from './outside';
import { policyDocumentOf } from './policy-document';
import { BlockInstance, EvaluatedStack } from './stack';
import { providerBlock, providerSettings, resourcesListedBy } from './surroundings';
import { loginOf } from '../../../evaluator/account';
import { InputError } from '../../../evaluator/errors';
import { idForName, unknownIdOf } from '../../../evaluator/subscription-names';
import { labelledUnknown } from '../../../evaluator/unknown-labels';
import { formerAddresses, movesIn } from '../../../terraform-rules/addresses';
import { isCrossStackOutput, remoteStateName } from '../../../terraform-rules/cross-stack-names';
import { mayIgnoreChanges } from '../../../terraform-rules/lifecycle';
import { configuredValue, nameAttribute } from '../../../terraform-rules/name-attributes';
import { getOrAdd } from '../../../util/collections';
import { isRecord } from '../../../util/input';
import { isDeclaredUnrelated } from '../../read-options';
import { ROLE_TYPES, withoutCosmetics } from '../../resources/resource-types';
import { SUBSCRIPTION_TYPE, subscriptionNameOf } from '../../resources/streams';
import { asJson, derivedUnknown, descend, isKnown, textOf, valueAt } from '../../resources/values';

/** Data sources whose result does not follow from the configuration. */
const IMPURE_DATA = /^(local_file|local_sensitive_file|external|http|archive_file)$/;
/** Data sources that follow from the provider's credentials alone. */
const ABOUT_THE_CALLER = ['alicloud_account', 'alicloud_caller_identity'];
const ACCOUNT_NUMBERS = ['alicloud_account.id', 'alicloud_caller_identity.account_id'];
const SECRET = /secret|password|token|access_key|private_key/;

const ALWAYS_CUSTOM = ['alicloud_ram_policy.type', 'alicloud_resource_manager_policy.policy_type'];

/** The paths of a stack's outputs, as CDKTF records them, name the stack's own path. */
function stackPathOf(outputs: unknown, path: readonly string[] = []): string | undefined {
  const entries = Object.entries(isRecord(outputs) ? outputs : {});
  if (entries.some(([key]) => isCrossStackOutput(key))) return path.join('/');
  return entries.map(([key, inner]) => stackPathOf(inner, [...path, key])).find(Boolean);
}

export function isReadBy(dataName: string, { name, config }: EvaluatedStack): boolean {
  return dataName === remoteStateName(stackPathOf(valueAt(config, '//', 'outputs')) ?? name);
}

export class References {
  private readonly values: Map<string, unknown> = new Map();
  private readonly unfinished: Set<string> = new Set();
  private readonly instances: Map<unknown, Map<string, BlockInstance>> = new Map();

  constructor(private readonly stack: EvaluatedStack) {}

  public valueOf(root: string, keys: readonly unknown[]): unknown {
    const key = JSON.stringify([root, keys]);
    return getOrAdd(this.values, key, () => {
      const label = [root, ...keys.filter(isKnown).map(textOf)].join('.');
      // A reference that leads back to itself is an unknown, and so the search ends.
      if (this.unfinished.has(key)) return labelledUnknown(label, key);
      // It also stays unknown after an error, which a conditional ignores in the branch that it does not choose.
      this.unfinished.add(key);
      const value = this.stack.nested(() => this.lookUp(root, textOf(keys[0]), keys.slice(1), label));
      this.unfinished.delete(key);
      return value;
    });
  }

  private lookUp(root: string, name: string, keys: readonly unknown[], label: string): unknown {
    const { config } = this.stack;
    if (root === 'var') return descend(this.variable(name), keys);
    if (root === 'local') {
      const local = valueAt(config, 'locals', name);
      return local === undefined ? labelledUnknown(label, label) : descend(this.stack.value(local), keys);
    }
    if (root === 'module') return this.computed(label, `module.${name}`, keys);
    if (root === 'data') return this.data(name, textOf(keys[0]), keys.slice(1), label);
    const block = valueAt(config, 'resource', root, name);
    const subscription =
      root === SUBSCRIPTION_TYPE && keys[0] === 'sub_id' && subscriptionNameOf(name, block);
    if (subscription) {
      return this.stack.options.subscriptionsById
        ? unknownIdOf(subscription, [this.stack.name, name])
        : idForName(subscription);
    }
    // A new comment or tag gives a resource no new id.
    const ignoresCosmetics =
      root.startsWith('alicloud_') && /(id|arn|name|address)$/.test(textOf(keys.at(-1)));
    const configured = this.configured(root, block, keys);
    return (
      configured ??
      this.computed(label, `${root}.${name}`, keys, this.providerOf(root, block), ignoresCosmetics)
    );
  }

  private providerOf(type: string, block: unknown): unknown {
    return providerSettings(this.stack, valueAt(block, 'provider') ?? type.split('_')[0]);
  }

  private variable(name: string): unknown {
    this.stack.usedVariables.add(name);
    const block = valueAt(this.stack.config, 'variable', name);
    const [given, usual] = [this.stack.options.variables?.get(name), valueAt(block, 'default')];
    // A type with `optional(…)` has defaults of its own, which we do not fill in.
    const filled = /optional\s*\(/.test(`${valueAt(block, 'type')}`) ? [valueAt(block, 'type'), given] : [];
    const { changedVariables, declaredValues, side } = this.stack.options;
    if (given === undefined || filled.length > 0) {
      const change = given === undefined && changedVariables?.includes(name) ? [side] : [];
      const identity = [this.stack.name, `var.${name}`, usual, ...filled, ...change];
      const unknown = labelledUnknown(`var.${name}`, identity);
      const kind = valueAt(block, 'sensitive') ? 'sensitive variable' : 'variable';
      return given !== undefined || this.isAccessKey(name)
        ? unknown
        : fromOutside(this.stack, kind, `var.${name}`, unknown);
    }
    // What a null does depends on where it is used, so it stays unknown. It is not the text "null".
    if (declaredValues?.get(name) === null) {
      return valueAt(block, 'nullable') === false
        ? usual
        : labelledUnknown(`var.${name}`, [this.stack.name, name, null]);
    }
    // Without a type, `-var` gives text. But a declared value keeps its own type, as it does in a `.tfvars` file.
    if (declaredValues?.has(name) && /^(\$\{)?any\}?$/.test(`${valueAt(block, 'type') ?? 'any'}`)) {
      return declaredValues.get(name);
    }
    const type = valueAt(block, 'type') ?? (typeof usual === 'object' && usual !== null ? 'any' : 'string');
    if (/^(\$\{)?string\}?$/.test(`${type}`)) return given;
    const value = parseExpression(given) && this.stack.value(`\${${given}}`);
    if (value === undefined || !isKnown(value)) {
      throw new InputError(`the value given for the variable ${name} is not a ${type}. Write it as JSON.`);
    }
    if (/^(\$\{)?set\(string\)/.test(`${type}`) && Array.isArray(value)) return setOf(value.map(textOf));
    if (/\bset\b/.test(`${type}`)) return markedAs('set', value);
    return /\b(list|map)\b/.test(`${type}`) ? markedAs('collection', value) : value;
  }

  /** A new key is taken to be for the same account. */
  private isAccessKey(variable: string): boolean {
    return Object.values(valueAt(this.stack.config, 'provider') ?? {})
      .flat()
      .some((block) => valueAt(block, 'access_key') === `\${var.${variable}}`);
  }

  /** The instance that the keys select, and the keys that are left. */
  private instanceIn(
    block: unknown,
    keys: readonly unknown[],
  ): [BlockInstance | undefined, readonly unknown[]] {
    const isCounted = valueAt(block, 'count') != null || valueAt(block, 'for_each') != null;
    const find = (): Map<string, BlockInstance> =>
      new Map(this.stack.instancesOf(block).map((one) => [`${one.key ?? ''}`, one]));
    const byKey = getOrAdd(this.instances, block, find);
    if (!isCounted) return [byKey.get(''), keys];
    const instance = byKey.get(textOf(keys[0]));
    return [instance?.key === undefined ? undefined : instance, keys.slice(1)];
  }

  private configured(type: string, block: unknown, allKeys: readonly unknown[]): unknown {
    const [instance, [attribute, ...rest]] = this.instanceIn(block, allKeys);
    if (!instance || !isRecord(block) || typeof attribute !== 'string') return undefined;
    if (ALWAYS_CUSTOM.includes(`${type}.${attribute}`)) return 'Custom';
    if (ROLE_TYPES.includes(type) && attribute === 'arn') {
      // A role's ARN depends only on its name and its account.
      const name = this.configured(type, block, [...allKeys.slice(0, -1), 'id']);
      return (
        name && derivedUnknown('arn', [name, this.providerOf(type, block)], `${type}.${textOf(name)}.arn`)
      );
    }
    const name = nameAttribute(type, attribute);
    const spellings = name ? [...name.names, ...(name.repeatedBy ?? [])] : [attribute];
    if (SECRET.test(textOf(allKeys)) || mayIgnoreChanges(block.lifecycle, spellings)) return undefined;
    const given = configuredValue(block, spellings);
    if (given === undefined) return undefined;
    const value = descend(this.stack.value(given, instance.bindings), rest);
    return name?.losesCase && isKnown(value) ? textOf(value).toLowerCase() : value;
  }

  private data(type: string, name: string, keys: readonly unknown[], label: string): unknown {
    const block = valueAt(this.stack.config, 'data', type, name);
    const address = `data.${type}.${name}`;
    const readAtApply = (also: unknown): unknown =>
      fromOutside(this.stack, 'data source', address, this.computed(label, address, keys, also));
    if (IMPURE_DATA.test(type)) return readAtApply(this.stack.options.side);
    if (type === 'alicloud_ram_policy_document') {
      const [instance, [attribute]] = this.instanceIn(block, keys);
      const document =
        instance && attribute === 'document' && policyDocumentOf(this.stack.value(block, instance.bindings));
      if (document) return document;
    }
    if (ABOUT_THE_CALLER.includes(type)) {
      const login = loginOf(providerBlock(this.stack, valueAt(block, 'provider') ?? 'alicloud'));
      const { accountId, stacks } = this.stack.options;
      const isOwn = valueAt(block, 'provider') === undefined && (stacks?.includes(this.stack.name) ?? true);
      const number =
        accountId &&
        ACCOUNT_NUMBERS.includes(`${type}.${textOf(keys.at(-1))}`) &&
        (login.accountId ?? (isOwn && accountId));
      if (number) return number;
      return labelledUnknown(`data.${type}.${textOf(keys.at(-1))}`, [type, keys.at(-1), login]);
    }
    if (type !== 'terraform_remote_state') {
      const isFixed = isDeclaredUnrelated(`${this.stack.name}/${address}`, this.stack.options);
      const listed = isFixed ? [] : resourcesListedBy(this.stack, type, block);
      return readAtApply([this.providerOf(type, block), listed]);
    }

    const [outputs, output, ...rest] = keys;
    const isOne = typeof output === 'string' && isKnown(output);
    const valuesIn = (other: EvaluatedStack): unknown =>
      other.value(valueAt(other.config, 'output', ...(isOne ? [output, 'value'] : [])));
    const sources = this.stack
      .allStacks()
      .filter((other) => other !== this.stack && valuesIn(other) !== undefined);
    const named = sources.filter((other) => isReadBy(name, other));
    if (outputs === 'outputs' && isOne && named.length === 1) return descend(valuesIn(named[0]), rest);
    // The state may be that of any stack that has this output, so the unknown changes with each of them.
    return readAtApply(sources.map(valuesIn));
  }

  /**
   * A value that only an apply gives. It changes with its block and with `also`. A `moved` block renames its
   * resource, but does not change it.
   */
  private computed(
    label: string,
    address: string,
    keys: readonly unknown[],
    also?: unknown,
    ignoresCosmetics?: boolean,
  ): string {
    const block = valueAt(
      this.stack.config,
      ...(/^(module|data)\./.test(address) ? [] : ['resource']),
      ...address.split('.'),
    );
    // A team removes a `moved` block when it has done its work, so the moves of the old side count too.
    const chains = [movesIn(valueAt(this.stack.config, 'moved')), this.stack.options.earlierMoves ?? []];
    const first = chains.reduce((later, moves) => formerAddresses(moves, later).at(-1)!, address);
    const [instance] = this.instanceIn(block, keys);
    const whole = { ...asJson(block), depends_on: undefined };
    const own = instance ? { ...whole, count: undefined, for_each: undefined } : whole;
    const attributes = ignoresCosmetics ? { ...withoutCosmetics(own), tags: undefined } : own;
    const instances = instance ? [instance] : [...this.instances.get(block)!.values()];
    const contents = instances.map(({ bindings }) => this.stack.value(attributes, bindings));
    const identity = [this.stack.name, first, keys, contents, also];
    return labelledUnknown(
      label.replace(address, () => first),
      identity,
    );
  }
}
