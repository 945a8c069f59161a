// The operations behind each grant. Reports use the same lists to put a policy back into these words.
import { CATALOGUE, OperationName, operationNamed, Permission } from './catalogue';
import { ResourceForm } from './resource-form';

const bundle = (...names: OperationName[]): readonly Permission[] => names.map(operationNamed);

export const PUBLISH = bundle('GetTopic', 'ListShard', 'PutRecords');
export const SUBSCRIBE = bundle('GetTopic', 'ListShard', 'GetCursor', 'GetRecords');
export const PUBLISH_AND_SUBSCRIBE = [...new Set([...PUBLISH, ...SUBSCRIBE])];
export const COMMIT = bundle('CommitOffset', 'GetOffset');
export const CONSUME = [...SUBSCRIBE, ...COMMIT];
export const SCALE_SHARDS = bundle('ListShard', 'MergeShard', 'SplitShard');
export const BROWSE_CONSOLE = bundle('ListProject', 'GetProject');
export const CREATE_TOPICS = bundle('ListTopic', 'GetTopic', 'CreateTopic');
export const MANAGE_SUBSCRIPTIONS = bundle(
  'CreateSubscription',
  'ListSubscription',
  'GetSubscription',
  'UpdateSubscription',
  'DeleteSubscription',
);
export const MANAGE_CONNECTORS = bundle(
  'CreateConnector',
  'ListConnector',
  'GetConnector',
  'UpdateConnector',
  'DeleteConnector',
);

/**
 * The only action pattern that grants write. It is unconfirmed that splitting, merging and extending still
 * check the actions of 2019; Alibaba's examples use this pattern, which holds either way.
 */
export const ANY_SHARD_ACTION: Permission = {
  name: '*Shard',
  action: 'dhs:*Shard',
  resourceForm: ResourceForm.TOPIC,
};

const upTo = (...levels: string[]): readonly Permission[] =>
  CATALOGUE.filter(({ level }) => level !== undefined && levels.includes(level));

export const PROJECT_LEVELS = {
  VIEW: upTo('VIEW'),
  READ: upTo('VIEW', 'READ'),
  READ_WRITE: upTo('VIEW', 'READ', 'READ_WRITE'),
  ADMIN: upTo('VIEW', 'READ', 'READ_WRITE', 'ADMIN'),
};
