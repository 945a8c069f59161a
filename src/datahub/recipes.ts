// What each construct writes, for `import` and `check`, which print constructs. They may not load CDKTF, so tests
// compare this table with the real constructs.
import * as bundles from './bundles';
import { OperationName, operationNamed, Permission } from './catalogue';
import { SHAPES } from './resource-form';
import { FULL_ACCESS, READ_ONLY_ACCESS } from './system-policies';
import { Effect } from '../ram/statement';

/** The levels of an ARN that the props of a construct can name. */
export const NAMED_LEVELS = ['project', 'topic', 'subscription'] as const;
export type NamedLevel = (typeof NAMED_LEVELS)[number];

export interface Recipe {
  readonly construct: string;
  /** Goes into the construct's id, as in "alice-publishes-orders". */
  readonly verb: string;
  /** A prop, and the member of an enum that it gets. */
  readonly choice?: readonly [prop: string, type: string, member: string];
  /** The prop for each level that the construct can name. At any other level it covers everything. */
  readonly props: Partial<Record<NamedLevel, string>>;
  readonly permissions: readonly Permission[];
  /** Permissions that the construct also writes on every project. */
  readonly onEveryProject?: readonly Permission[];
  /**
   * The permissions that set this construct apart, such as PutRecords for a publisher. `import` chooses the
   * construct only where the input has these on exactly its names, and not merely through a wider pattern.
   */
  readonly marks: readonly Permission[];
  /** Whether its prop `operations` gives the permissions. */
  readonly listsOperations?: boolean;
  readonly systemPolicy?: string;
}

export const LIST_PROPS = ['topics', 'subscriptionIds', 'createTopicsIn'];

const ON_TOPICS = { project: 'project', topic: 'topics' };
const ON_SUBSCRIPTIONS = { project: 'project', topic: 'topic', subscription: 'subscriptionIds' };

const marks = (...names: OperationName[]): Permission[] => names.map(operationNamed);

function projectAccess(
  level: keyof typeof bundles.PROJECT_LEVELS,
  verb: string,
  mark: OperationName,
): Recipe {
  return {
    construct: 'DataHubProjectAccess',
    verb,
    choice: ['level', 'ProjectAccessLevel', level],
    props: { project: 'project' },
    permissions: bundles.PROJECT_LEVELS[level],
    marks: marks(mark),
  };
}

function pubSub(mode: 'PUBLISH' | 'SUBSCRIBE' | 'PUBLISH_AND_SUBSCRIBE', verb: string): Recipe {
  const permissions = bundles[mode];
  return {
    construct: 'PubSubGrant',
    verb,
    choice: ['mode', 'PubSubMode', mode],
    props: ON_TOPICS,
    permissions,
    marks: marks('PutRecords', 'GetRecords').filter((mark) => permissions.includes(mark)),
  };
}

function accountAccess(level: string, verb: string, systemPolicy: string): Recipe {
  const choice = ['level', 'AccountAccessLevel', level] as const;
  return {
    construct: 'DataHubAccountAccess',
    verb,
    choice,
    props: {},
    permissions: [],
    marks: [],
    systemPolicy,
  };
}

export const CONNECTOR_ADMIN: Recipe = {
  construct: 'ConnectorAdminGrant',
  verb: 'manages-connectors',
  props: ON_TOPICS,
  permissions: bundles.MANAGE_CONNECTORS,
  marks: marks('CreateConnector'),
};

export const PUBLISHER = pubSub('PUBLISH', 'publishes');
export const SUBSCRIBER = pubSub('SUBSCRIBE', 'subscribes');

export const CONSUMER: Recipe = {
  construct: 'ConsumerGrant',
  verb: 'consumes',
  props: ON_SUBSCRIPTIONS,
  permissions: bundles.CONSUME,
  marks: marks('GetSubscription', 'GetRecords'),
};

export const SHARD_SCALER: Recipe = {
  construct: 'ShardScalingGrant',
  verb: 'scales',
  props: ON_TOPICS,
  permissions: [bundles.ANY_SHARD_ACTION, ...bundles.SCALE_SHARDS],
  marks: [bundles.ANY_SHARD_ACTION],
};

export const COMMITTER: Recipe = {
  construct: 'SubscriptionCommitGrant',
  verb: 'commits',
  props: ON_SUBSCRIPTIONS,
  permissions: bundles.COMMIT,
  marks: marks('GetSubscription'),
};

/** The wider system policy is first. */
export const ACCOUNT_RECIPES: readonly Recipe[] = [
  accountAccess('FULL', 'administers-datahub', FULL_ACCESS),
  accountAccess('READ_ONLY', 'reads-datahub', READ_ONLY_ACCESS),
];

/** In the order in which `import` tries them. */
export const RECIPES: readonly Recipe[] = [
  projectAccess('ADMIN', 'administers', 'CreateTopic'),
  projectAccess('READ_WRITE', 'reads-and-writes', 'PutRecords'),
  projectAccess('READ', 'reads', 'GetRecords'),
  projectAccess('VIEW', 'views', 'ListTopic'),
  {
    construct: 'ConsoleAccess',
    verb: 'creates-topics',
    props: { project: 'createTopicsIn' },
    permissions: bundles.CREATE_TOPICS,
    onEveryProject: bundles.BROWSE_CONSOLE,
    marks: marks('CreateTopic'),
  },
  {
    construct: 'ConsoleAccess',
    verb: 'uses-console',
    props: {},
    permissions: bundles.BROWSE_CONSOLE,
    marks: marks('ListProject'),
  },
  {
    construct: 'SubscriptionAdminGrant',
    verb: 'manages-subscriptions',
    props: ON_TOPICS,
    permissions: bundles.MANAGE_SUBSCRIPTIONS,
    marks: marks('CreateSubscription'),
  },
  CONNECTOR_ADMIN,
  CONSUMER,
  pubSub('PUBLISH_AND_SUBSCRIBE', 'publishes-and-subscribes'),
  PUBLISHER,
  SUBSCRIBER,
  SHARD_SCALER,
  COMMITTER,
];

/** A `DataHubGrant` or `DataHubDeny` that lists these permissions. */
export function operationsRecipe(effect: Effect, permissions: readonly Permission[]): Recipe {
  const levels = permissions.flatMap(({ resourceForm }) => SHAPES[resourceForm].named);
  return {
    ...(effect === 'Deny'
      ? { construct: 'DataHubDeny', verb: 'denied' }
      : { construct: 'DataHubGrant', verb: 'uses' }),
    props: {
      project: 'project',
      ...(levels.includes('topic') && { topic: 'topics' }),
      ...(levels.includes('subscription') && { subscription: 'subscriptionIds' }),
    },
    permissions,
    listsOperations: true,
    marks: [],
  };
}
