// The topics and subscriptions that a change deletes. The provider cannot change much of a topic in place, and
// replaces it with an empty one.
import { successorsOf } from './successors';
import { isKnown, textOf, valueAt } from './values';
import { DeletedStream } from '../../evaluator/model';
import { idForName, nameInId } from '../../evaluator/subscription-names';
import { isNamedBy } from '../../evaluator/unrelated';
import { mayIgnoreChanges } from '../../terraform-rules/lifecycle';
import { groupBy } from '../../util/collections';
import { isRecord } from '../../util/input';
import { Block, Facts, StreamFact } from '../facts';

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

export function subscriptionNamesIn(config: unknown): string[] {
  const blocks = Object.entries(valueAt(config, 'resource', SUBSCRIPTION_TYPE) ?? {});
  return blocks.flatMap(([id, block]) => subscriptionNameOf(id, block) ?? []);
}

/** A value in the form in which the provider compares it. */
function settingOf({ type, attributes }: Block, name: string): string {
  const value = attributes[name] ?? STREAM_TYPES.get(type)![name];
  if (name === 'record_schema' && attributes.record_type === 'BLOB') return '';
  const text = textOf(isRecord(value) ? Object.entries(value).sort() : value);
  return /name$/.test(name) && isKnown(text) ? text.toLowerCase() : text;
}

export function deletionOf(stream: Block): DeletedStream {
  const { address, type, attributes } = stream;
  const kind = type === TOPIC_TYPE ? 'topic' : 'subscription';
  const topic = `${settingOf(stream, 'project_name')}/${settingOf(stream, kind === 'topic' ? 'name' : 'topic_name')}`;
  const name = kind === 'topic' ? undefined : textOf(attributes.comment ?? address);
  return { kind, topic, name, address, change: 'deleted', attributes: [], certain: true };
}

function replacementOf(old: StreamFact, next: StreamFact): DeletedStream[] {
  const ignores = ({ lifecycle }: StreamFact, name: string): boolean => mayIgnoreChanges(lifecycle, [name]);
  const valuesOf = (name: string): string[] => [old, next].map((one) => settingOf(one, name));
  const differs = (name: string): boolean => new Set(valuesOf(name)).size > 1;
  // Where the old code ignored an attribute, the real topic may have any value there.
  const changed = Object.keys(STREAM_TYPES.get(old.type)!).filter(
    (name) => !ignores(next, name) && (differs(name) || ignores(old, name)),
  );
  const certain =
    old.exists === true &&
    changed.some((name) => differs(name) && isKnown(valuesOf(name)) && !ignores(old, name));
  if (changed.length > 0) return [{ ...deletionOf(old), change: 'replaced', attributes: changed, certain }];
  const mayGo = next.exists !== true && JSON.stringify(next.exists) !== JSON.stringify(old.exists);
  return mayGo ? [{ ...deletionOf(old), certain: false }] : [];
}

/** Whether the new side leaves a stream in place, although it has no block for it. */
function isLeftAlone({ place }: StreamFact, { kind, sites, forgotten = [] }: Facts): boolean {
  const [address] = place.addresses;
  const mayBeOwn = (stack: string): boolean => stack === place.stack || !stack || !place.stack;
  // Stacks do not show what a module has, and Terraform deletes nothing of a stack that leaves the app.
  const isUnseen = address.startsWith('module.') || !sites.some(({ stackName }) => mayBeOwn(stackName));
  const isForgotten = forgotten.some(
    ({ stack, addresses }) => mayBeOwn(stack) && isNamedBy(address, addresses[0]),
  );
  return isForgotten || (kind === 'stacks' && isUnseen);
}

function deletionsOf(streams: readonly StreamFact[], after: Facts): DeletedStream[] {
  const successors = successorsOf(streams, after.streams ?? []);
  return streams.flatMap((old) => {
    const [next] = successors.get(old) ?? [];
    if (next) return replacementOf(old, next);
    return isLeftAlone(old, after) ? [] : { ...deletionOf(old), certain: old.exists === true };
  });
}

/** A plan says what it deletes. For other inputs, we work that out as Terraform would. */
export function deletedStreams({ streams = [] }: Facts, after: Facts): DeletedStream[] {
  const deleted = after.plannedDeletions ?? (after.streams ? deletionsOf(streams, after) : []);
  const byTopic = groupBy(deleted, ({ topic }) => topic);
  const stackOf = ({ address }: DeletedStream): string => /^[^."]*\//.exec(address)?.[0] ?? '';
  // The subscriptions of a topic go with it, although Terraform plans nothing for them.
  const subscriptions = streams.filter(({ type }) => type === SUBSCRIPTION_TYPE).map(deletionOf);
  const following = subscriptions.flatMap((own): DeletedStream[] => {
    const gone = byTopic.get(own.topic) ?? [];
    const topics = gone.filter(({ kind }) => kind === 'topic');
    if (topics.length === 0 || gone.some(({ address }) => address === own.address)) return [];
    // Another stack may have a topic of the same name in another account.
    const certain = topics.some((topic) => topic.certain && stackOf(topic) === stackOf(own));
    return [{ ...own, change: 'deleted with its topic', certain }];
  });
  return [...deleted, ...following];
}
