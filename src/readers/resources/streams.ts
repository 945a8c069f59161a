// The topics and subscriptions that a change deletes. The provider cannot change much of a topic in place, and
// replaces it with an empty one.
import { AppDetails, StreamFact } from './resource';
import { successorsOf } from './successors';
import { isKnown, textOf, valueAt } from './values';
import { DeletedStream, InputKind } from '../../evaluator/model';
import { idForName, nameInId } from '../../evaluator/subscription-names';
import { isNamedBy } from '../../evaluator/unrelated';
import { mayIgnoreChanges } from '../../terraform-rules/lifecycle';
import { groupBy } from '../../util/collections';
import { isRecord } from '../../util/input';

const TOPIC_TYPE = 'alicloud_datahub_topic';
export const SUBSCRIPTION_TYPE = 'alicloud_datahub_subscription';

/** The attributes whose change replaces a resource, each with the provider's default. */
export const STREAM_TYPES: ReadonlyMap<string, Record<string, unknown>> = new Map([
  [TOPIC_TYPE, { project_name: '', name: '', shard_count: 1, record_type: 'TUPLE', record_schema: {} }],
  [SUBSCRIPTION_TYPE, { project_name: '', topic_name: '' }],
]);

/** The name of a `Subscription`, which is its comment. A generated binding has no name. */
export function subscriptionNameOf(id: string, block: unknown): string | undefined {
  const comment = `${valueAt(block, 'comment')}`;
  return /^datahub_subscription_\w*[0-9a-f]{10}$/.test(id) ? nameInId(idForName(comment)) : undefined;
}

type Stream = Pick<StreamFact, 'address' | 'type' | 'attributes'>;

/** A value in the form in which the provider compares it. */
function settingOf({ type, attributes }: Stream, name: string): string {
  const value = attributes[name] ?? STREAM_TYPES.get(type)![name];
  if (name === 'record_schema' && attributes.record_type === 'BLOB') return '';
  const text = textOf(isRecord(value) ? Object.entries(value).sort() : value);
  return /name$/.test(name) && isKnown(text) ? text.toLowerCase() : text;
}

export function deletionOf(
  stream: Stream,
  change: DeletedStream['change'],
  attributes: readonly string[] = [],
  certain: boolean = true,
): DeletedStream {
  const { address, type } = stream;
  const kind = type === TOPIC_TYPE ? 'topic' : 'subscription';
  const topic = ['project_name', kind === 'topic' ? 'name' : 'topic_name'].map((name) =>
    settingOf(stream, name),
  );
  const name = kind === 'topic' ? undefined : textOf(stream.attributes.comment ?? address);
  return { kind, topic: topic.join('/'), name, address, change, attributes, certain };
}

function replacementOf(old: StreamFact, next: StreamFact): DeletedStream[] {
  const ignores = ({ lifecycle }: StreamFact, name: string): boolean => mayIgnoreChanges(lifecycle, [name]);
  const valuesOf = (name: string): string[] => [old, next].map((one) => settingOf(one, name));
  const differs = (name: string): boolean => new Set(valuesOf(name)).size > 1;
  // Where the old code ignored an attribute, the real topic may have any value there.
  const changed = Object.keys(STREAM_TYPES.get(old.type)!).filter(
    (name) => !ignores(next, name) && (differs(name) || ignores(old, name)),
  );
  const certain = changed.some((name) => differs(name) && isKnown(valuesOf(name)) && !ignores(old, name));
  if (changed.length > 0) return [deletionOf(old, 'replaced', changed, certain && old.exists === true)];
  const mayGo = next.exists !== true && JSON.stringify(next.exists) !== JSON.stringify(old.exists);
  return mayGo ? [deletionOf(old, 'deleted', [], false)] : [];
}

function deletionsBetween(before: AppDetails, after: AppDetails): DeletedStream[] {
  const successors = successorsOf(before.streams, after.streams);
  const stacks = after.sites.map(({ stackName }) => stackName);
  // Terraform deletes nothing of a stack that leaves the app, and stacks do not show what a module has.
  const stays = ({
    place: {
      stack,
      addresses: [address],
    },
  }: StreamFact): boolean =>
    (stacks.length > 0 &&
      (address.startsWith('module.') || !(stack === '' || stacks.includes('') || stacks.includes(stack)))) ||
    after.forgotten.some(
      (one) => (one.stack === stack || !one.stack || !stack) && isNamedBy(address, one.addresses[0]),
    );
  return before.streams.flatMap((old) => {
    const [next] = successors.get(old) ?? [];
    if (next) return replacementOf(old, next);
    return stays(old) ? [] : deletionOf(old, 'deleted', [], old.exists === true);
  });
}

/** The subscriptions of a topic go with it, although Terraform plans nothing for them. */
function withSubscriptionsOf(
  deleted: readonly DeletedStream[],
  before: readonly StreamFact[],
): DeletedStream[] {
  const topics = groupBy(
    deleted.filter(({ kind }) => kind === 'topic'),
    ({ topic }) => topic,
  );
  const listed = new Set(deleted.map(({ address }) => address));
  const others = before.filter(
    ({ type, address }) => topics.size > 0 && type === SUBSCRIPTION_TYPE && !listed.has(address),
  );
  const stackOf = (address: string): string => /^[^."]*\//.exec(address)?.[0] ?? '';
  const following = others.flatMap((subscription) => {
    const own = deletionOf(subscription, 'deleted with its topic');
    const gone = topics.get(own.topic) ?? [];
    // Another stack may have a topic of the same name in another account.
    const certain = gone.some((topic) => topic.certain && stackOf(topic.address) === stackOf(own.address));
    return gone.length > 0 ? { ...own, certain } : [];
  });
  return [...deleted, ...following];
}

/** A plan says what it deletes. For other inputs, we work that out as Terraform would. */
export function deletedStreams(before: AppDetails, after: AppDetails & { kind: InputKind }): DeletedStream[] {
  if (after.kind === 'export' || after.kind === 'policy') return [];
  const deleted = after.kind === 'plan' ? after.plannedDeletions : deletionsBetween(before, after);
  return withSubscriptionsOf(deleted, before.streams);
}
