// Reads the resources in what `terraform show -json` prints for a plan or a state.
import { isDeepStrictEqual } from 'node:util';
import { hasTrue, Json, PlanConfiguration, records, stateResources } from './configuration';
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
import {
  NO_APP,
  ReadOptions,
  Resource,
  Resources,
  unreadResource,
  withUnknownAttributes,
} from '../resources/resource';
import {
  isUnreadType,
  namesIn,
  POLICY_TYPES,
  READ_TYPES,
  unknownAttributesOf,
  withoutCosmetics,
} from '../resources/resource-types';
import { deletionOf, STREAM_TYPES } from '../resources/streams';
import { textOf, valueAt } from '../resources/values';

/** One object of a state, or one that a plan will leave. */
interface Instance {
  readonly address: string;
  readonly type: string;
  readonly values: Json;
  /** The plan writes it, so its configuration applies. */
  readonly planned?: 'create' | 'update';
  readonly guessedName?: boolean;
  readonly isDestroyed?: boolean;
}

const asJson = (value: unknown): Json => (isRecord(value) ? value : {});

function stored(address: unknown, type: unknown, values: unknown): Instance {
  return { address: `${address}`, type: `${type}`, values: storedSpelling(`${type}`, asJson(values)) };
}

export class PlanOrState {
  public readonly isPlan: boolean;
  public readonly configuration: PlanConfiguration;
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
    return this.resourcesOf([...this.instancesBefore().values()], [], true);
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
    const resources = this.resourcesOf([...instances.values()], replaced, !this.isPlan);
    return {
      ...resources,
      unread: [...resources.unread, ...this.deferredParts()],
      plannedDeletions: this.deletedStreams(),
    };
  }

  private deletedStreams(): DeletedStream[] {
    return records(this.json.resource_changes).flatMap(({ address, type, change }) => {
      const { actions, before, replace_paths: paths = [] } = asJson(change);
      if (!STREAM_TYPES.has(`${type}`) || !`${actions}`.includes('delete')) return [];
      const stream = { address: `${address}`, type: `${type}`, attributes: asJson(before) };
      const attributes = sortedSet([paths].flat().map((path) => `${[path].flat()[0]}`));
      return deletionOf(stream, `${actions}`.includes('create') ? 'replaced' : 'deleted', attributes);
    });
  }

  private get stateRoot(): unknown {
    return valueAt(this.isPlan ? this.json.prior_state : this.json, 'values', 'root_module');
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
    return mode !== 'data' && (READ_TYPES.has(`${type}`) || isUnreadType(`${type}`, this.options.asStored));
  }

  /**
   * A newer provider may compute attributes that we do not know. Only those that the code sets can limit access.
   * If the plan changes one that the code does not set, the old code had set it.
   */
  private unknownAttributesIn({ address, type, values }: Instance): Record<string, unknown> {
    const unknown = Object.entries(READ_TYPES.has(type) ? unknownAttributesOf(type, values) : {});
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
    const { address, type, values } = instance;
    if (!READ_TYPES.has(type)) return [unreadResource(address, type, withoutCosmetics(values))];
    const unknown = this.unknownAttributesIn(instance);
    return Object.keys(unknown).length > 0
      ? [withUnknownAttributes(address, type, unknown, namesIn(type, values))]
      : [];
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
    return {
      address,
      type,
      planned,
      guessedName,
      values: plannedSpelling(type, asJson(change.before), values, planned),
    };
  }

  private resourcesOf(
    instances: readonly Instance[],
    replaced: readonly Instance[],
    isActual: boolean,
  ): Resources {
    const addresses = new Set(instances.map(({ address }) => address));
    const read = ({ address, type, values, planned, guessedName, isDestroyed }: Instance): Resource[] =>
      (READ_TYPES.has(type) ? this.configuration.accountsOf(address) : []).map(
        (account, _index, accounts) => ({
          address,
          type,
          account,
          guessedName,
          isDestroyed,
          adopted: this.imported.has(address),
          attributes: values,
          unknownAttributes: Object.keys(this.unknownAttributesIn({ address, type, values })),
          policyAddress: planned && this.configuration.policyOf(address, values, addresses),
          isNew: planned === 'create',
          exists:
            accounts.length === 1 ||
            maybe(`${address} in ${account}`, Doubt.of('accountOfResource', address)),
        }),
      );
    const hasUnknownDocument = instances.some(
      ({ type, values }) =>
        POLICY_TYPES.includes(type) && hasUnknown(`${values.policy_document ?? values.document}`),
    );
    return {
      ...NO_APP,
      streams: stateResources(this.stateRoot)
        .filter(({ mode, type }) => mode !== 'data' && STREAM_TYPES.has(`${type}`))
        .map(({ address, type, values }) => ({
          address: `${address}`,
          type: `${type}`,
          attributes: asJson(values),
          exists: true,
          place: { stack: '', addresses: [`${address}`] },
        })),
      kind: this.isPlan ? 'plan' : 'state',
      isActual,
      resources: instances.flatMap(read),
      replaced: replaced.flatMap(read),
      unread: instances.flatMap((one) => this.unreadPartsOf(one)),
      credentials: this.isPlan ? this.configuration.credentials : new Map(),
      notes: hasUnknownDocument
        ? ['this plan knows a policy document only at apply; cdktf.out shows more of it, so review that too']
        : [],
    };
  }
}
