// The operations behind each grant. Reports use the same lists to put a policy back into these words.
//
// Never add to a list that is released: an upgrade would then widen the policies of everyone who uses that grant.
// A new operation is granted through `DataHubGrant`, or gets a grant or a level of its own.
import { OperationName, operationNamed, Permission } from './catalogue';
import { ResourceForm } from './resource-form';
import { clause } from '../ram/condition';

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

/** What `createServiceLinkedRole` adds to a `ConnectorAdminGrant`: this action, only for DataHub's own role. */
export const LINKED_ROLE_ACTION = 'ram:CreateServiceLinkedRole';
export const LINKED_ROLE_CLAUSE = clause('StringEquals', 'ram:ServiceName', ['datahub.aliyuncs.com']);

// GetConnector returns the settings of the sink, so viewers lack it.
const VIEW = bundle(
  'GetProject',
  'ListTopic',
  'ListTopics',
  'GetTopic',
  'ListShard',
  'ListSubscription',
  'ListSubscriptions',
  'ListConnector',
  'ListConnectors',
  'ListSchemas',
  'GetSchema',
  'ListGroups',
);
const READ = [...VIEW, ...bundle('GetRecords', 'GetCursor')];
const READ_WRITE = [...READ, ...bundle('PutRecords', 'GetSubscription', 'CommitOffset', 'GetOffset')];
const ADMIN = [
  ...READ_WRITE,
  ...bundle('UpdateProject', 'CreateTopic', 'DeleteTopic', 'UpdateTopic', 'MergeShard', 'SplitShard'),
  ...bundle('CreateSubscription', 'DeleteSubscription', 'UpdateSubscription'),
  ...bundle('CreateConnector', 'DeleteConnector', 'GetConnector', 'UpdateConnector', 'GetGroup'),
];

/** From the lowest level to the highest. */
export const PROJECT_LEVELS = { VIEW, READ, READ_WRITE, ADMIN };
