// Reads the resources in what `terraform show -json` prints for a plan or a state.
import { isDeepStrictEqual } from 'node:util';
import { hasTrue, PlanConfiguration, records, stateResources } from './configuration';
import { plannedSpelling, storedSpelling } from './spellings';
import { Doubt } from '../../evaluator/doubt';
import { InputError } from '../../evaluator/errors';
import { DeletedStream } from '../../evaluator/model';
import { maybe } from '../../evaluator/truth';
import { labelledUnknown } from '../../evaluator/unknown-labels';
import { UnreadPart } from '../../evaluator/unrelated';
import { sortedSet } from '../../util/collections';
import { isRecord } from '../../util/input';
import { hasUnknown } from '../../util/unknown';
import { Block } from '../facts';
import { ReadOptions } from '../read-options';
import { Resource, Resources, unreadAttributes, unreadResource } from '../resources/resource';
import {
  bearsOnAccess,
  POLICY_TYPES,
  READ_TYPES,
  unknownAttributesOf,
  withoutCosmetics,
} from '../resources/resource-types';
import { deletionOf, STREAM_TYPES } from '../resources/streams';
import { asJson, Json, textOf, valueAt } from '../resources/values';

/** One object of a state, or one that a plan will leave. */
interface Instance extends Block, Pick<Resource, 'guessedName' | 'isDestroyed'> {
  /** The plan writes it, so its configuration applies. */
  readonly planned?: 'create' | 'update';
}

function stored(address: unknown, type: unknown, values: unknown): Instance {
  return { address: `${address}`, type: `${type}`, attributes: storedSpelling(`${type}`, asJson(values)) };
}

export class PlanOrState {
  public readonly isPlan: boolean;
  public readonly configuration: PlanConfiguration;
  private readonly stateRoot: unknown;
  private readonly changes: readonly Json[];
  private readonly changeAt: ReadonlyMap<string, unknown>;
  private readonly imported: ReadonlySet<string>;

  constructor(
    private readonly json: Json,
    private readonly options: ReadOptions,
  ) {
    this.isPlan = 'planned_values' in json || 'resource_changes' in json;
    if (json.errored === true) {
      throw new InputError('this plan stopped at an error, so it is incomplete. Fix that, and plan again.');
    }
    this.stateRoot = valueAt(this.isPlan ? json.prior_state : json, 'values', 'root_module');
    this.configuration = new PlanConfiguration(json, options);
    this.changes = records(json.resource_changes).filter((one) => this.matters(one));
    this.changeAt = new Map(
      this.changes.filter(({ deposed }) => !deposed).map(({ address, change }) => [`${address}`, change]),
    );
    const importing = this.changes.filter(({ change }) => valueAt(change, 'importing'));
    this.imported = new Set(importing.map(({ address }) => `${address}`));
  }

  /** A state, or the state from which a plan starts. */
  public before(): Resources {
    return this.resourcesOf([...this.instancesBefore().values()], []);
  }

  /** A state, or the state to which a plan leads. */
  public after(): Resources {
    const instances = this.instancesBefore();
    const replaced: Instance[] = [];
    for (const { address, deposed, type, change } of this.changes) {
      const key = `${address}${deposed ?? ''}`;
      const actions = [valueAt(change, 'actions')].flat();
      const old = instances.get(key);
      // After "forget", Terraform stops tracking the old object, and leaves it as it is.
      const staysAsItIs = actions.includes('forget') || (actions.length === 1 && actions[0] === 'no-op');
      if (old && !staysAsItIs) {
        instances.delete(key);
        replaced.push({ ...old, isDestroyed: actions.includes('delete') });
      }
      if (isRecord(valueAt(change, 'after')) && (!old || !staysAsItIs || actions.includes('create'))) {
        instances.set(`${key} planned`, this.planned(`${address}`, `${type}`, asJson(change)));
      }
    }
    const resources = this.resourcesOf([...instances.values()], replaced);
    if (!this.isPlan) return resources;
    const unread = [...resources.unread, ...this.deferredParts()];
    return { ...resources, isActual: false, unread, plannedDeletions: this.deletedStreams() };
  }

  private deletedStreams(): DeletedStream[] {
    return records(this.json.resource_changes).flatMap(({ address, type, change }): DeletedStream | [] => {
      const { actions, before, replace_paths: paths = [] } = asJson(change);
      if (!STREAM_TYPES.has(`${type}`) || !`${actions}`.includes('delete')) return [];
      const attributes = sortedSet([paths].flat().map((path) => `${[path].flat()[0]}`));
      const deletion = deletionOf(stored(address, type, before));
      return `${actions}`.includes('create') ? { ...deletion, change: 'replaced', attributes } : deletion;
    });
  }

  /** Terraform puts off what it cannot plan yet, and a later plan does it. */
  private deferredParts(): UnreadPart[] {
    return records(this.json.deferred_changes)
      .map((one) => asJson(one.resource_change))
      .filter((one) => this.matters(one))
      .map(({ address, type, change }) => ({
        ...unreadResource(`${address}`, `deferred ${type}`, change),
        problem: 'is deferred to a later plan',
        mayAttach: true,
        inputs: textOf(change),
      }));
  }

  /** Skipping a resource could hide a gain, so only what is plainly a data source is left out. */
  private matters({ mode, type }: Json): boolean {
    return mode !== 'data' && bearsOnAccess(`${type}`, this.options.asStored);
  }

  /**
   * A newer provider may compute attributes that we do not know. Only those that the code sets can limit access.
   * If the plan changes one that the code does not set, the old code had set it.
   */
  private unknownAttributesIn({ address, type, attributes }: Block): Record<string, unknown> {
    const unknown = Object.entries(READ_TYPES.has(type) ? unknownAttributesOf(type, attributes) : {});
    return Object.fromEntries(
      unknown.filter(([name]) => this.configuration.sets(address, name) || this.changesValue(address, name)),
    );
  }

  private changesValue(address: string, attribute: string): boolean {
    const change = this.changeAt.get(address);
    const [before, after] = ['before', 'after'].map((side) => valueAt(change, side));
    return (
      isRecord(before) &&
      isRecord(after) &&
      !hasTrue(valueAt(change, 'after_unknown', attribute)) &&
      !isDeepStrictEqual(before[attribute], after[attribute])
    );
  }

  private unreadPartsOf(instance: Instance): UnreadPart[] {
    const { address, type, attributes } = instance;
    if (READ_TYPES.has(type)) return unreadAttributes(instance, this.unknownAttributesIn(instance));
    const content = withoutCosmetics(attributes);
    return [{ ...unreadResource(address, type, content), inputs: textOf(content) }];
  }

  private instancesBefore(): Map<string, Instance> {
    const instances = new Map(
      stateResources(this.stateRoot)
        .filter((one) => this.matters(one))
        .map((one) => [`${one.address}${one.deposed_key ?? ''}`, stored(one.address, one.type, one.values)]),
    );
    // The prior state is fresh. What a change says of the past can be stale, so it only fills gaps.
    for (const { address, previous_address: moved, deposed, type, change } of this.changes) {
      const [key, oldKey] = [address, moved].map((one) => `${one}${deposed ?? ''}`);
      const before = valueAt(change, 'before');
      if (instances.has(key) || !isRecord(before)) continue;
      if (moved && instances.has(oldKey)) {
        instances.set(key, { ...instances.get(oldKey)!, address: `${address}` });
        instances.delete(oldKey);
      } else if (this.stateRoot === undefined || this.imported.has(`${address}`)) {
        instances.set(key, stored(address, type, before));
      }
    }
    return instances;
  }

  private planned(address: string, type: string, change: Json): Instance {
    const values = { ...asJson(change.after) };
    const { side } = this.options;
    let guessedName = false;
    for (const [name, open] of Object.entries(asJson(change.after_unknown))) {
      // The provider computes the spellings of an attribute that the configuration does not use.
      if (!hasTrue(open) || (READ_TYPES.has(type) && !this.configuration.sets(address, name))) continue;
      const shared = this.configuration.sharedNameOf(address, type, name);
      const unknownAt = (index?: number): string =>
        labelledUnknown(shared ?? `${address}.${name}`, [side, shared ?? `${address}.${name}`, index]);
      const list = values[name];
      guessedName ||= shared !== undefined;
      values[name] =
        name === 'user_names' && Array.isArray(open) && Array.isArray(list)
          ? open.map((isOpen, index) => (isOpen ? unknownAt(index) : list[index]))
          : unknownAt();
    }
    const planned = `${change.actions}` === 'update' ? 'update' : 'create';
    const attributes = plannedSpelling(type, asJson(change.before), values, planned);
    return { address, type, planned, guessedName, attributes };
  }

  private resourcesOf(instances: readonly Instance[], replaced: readonly Instance[]): Resources {
    const addresses = new Set(instances.map(({ address }) => address));
    const read = ({ planned, ...instance }: Instance): Resource[] => {
      const { address, type, attributes } = instance;
      const accounts = READ_TYPES.has(type) ? this.configuration.accountsOf(address) : [];
      return accounts.map((account) => ({
        ...instance,
        account,
        adopted: this.imported.has(address),
        unknownAttributes: Object.keys(this.unknownAttributesIn(instance)),
        policyAddress: planned && this.configuration.policyOf(address, attributes, addresses),
        isNew: planned === 'create',
        exists:
          accounts.length === 1 || maybe(`${address} in ${account}`, Doubt.of('accountOfResource', address)),
      }));
    };
    const hasUnknownDocument = instances.some(
      ({ type, attributes }) =>
        POLICY_TYPES.includes(type) && hasUnknown(`${attributes.policy_document ?? attributes.document}`),
    );
    const streams = stateResources(this.stateRoot)
      .filter(({ mode, type }) => mode !== 'data' && STREAM_TYPES.has(`${type}`))
      .map(({ address, type, values }) => stored(address, type, values));
    return {
      kind: this.isPlan ? 'plan' : 'state',
      isActual: true,
      resources: instances.flatMap(read),
      replaced: replaced.flatMap(read),
      unread: instances.flatMap((one) => this.unreadPartsOf(one)),
      streams: streams.map((one) => ({
        ...one,
        exists: true,
        place: { stack: '', addresses: [one.address] },
      })),
      credentials: this.isPlan ? this.configuration.credentials : new Map(),
      notes: hasUnknownDocument
        ? ['this plan knows a policy document only at apply; cdktf.out shows more of it, so review that too']
        : [],
    };
  }
}
