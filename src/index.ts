// Whatever is exported here can never be removed or renamed.
export { Operation } from './datahub/operation';
export { ResourceForm } from './datahub/resource-form';
export { AccountAccessLevel, DataHubAccountAccess, DataHubAccountAccessProps } from './grants/account-access';
export { ArnParts, DataHubArn } from './grants/arn';
export { Conditions, NetworkConditions } from './grants/conditions';
export { ConnectorAdminGrant, ConnectorAdminGrantProps } from './grants/connector-admin';
export { ConsoleAccess, ConsoleAccessProps } from './grants/console-access';
export { DataHubDefaults, DataHubDefaultsProps, OtherAttachments, Quotas } from './grants/defaults';
export { DataHubEndpoints } from './grants/endpoints';
export { Grant, GrantProps, PrincipalProps, RegionalProps, TopicsGrantProps } from './grants/grant';
export {
  DataHubDeny,
  DataHubDenyProps,
  DataHubGrant,
  DataHubGrantProps,
  OperationScope,
} from './grants/operations';
export { DataHubProjectAccess, DataHubProjectAccessProps, ProjectAccessLevel } from './grants/project-access';
export { PubSubGrant, PubSubGrantProps, PubSubMode } from './grants/pub-sub';
export { DataHubReview, DataHubReviewProps } from './grants/review';
export { SessionPolicy } from './grants/session-policy';
export { ShardScalingGrant } from './grants/shard-scaling';
export {
  ConsumerGrant,
  SubscriptionAdminGrant,
  SubscriptionCommitGrant,
  SubscriptionGrantProps,
} from './grants/subscriptions';
export { DenyOptions, GrantOptions } from './streams/grant-options';
export { Group, GroupProps, Role, RoleProps, User, UserProps } from './streams/principals';
export { ExistingProjectOptions, IProject, Project, ProjectProps } from './streams/project';
export { ISubscription, Subscription, SubscriptionProps } from './streams/subscription';
export { ITopic, Topic, TopicProps } from './streams/topic';
export { FieldType } from './streams/topic-settings';
export { Trust, TrustedAccountOptions, TrustedServiceAccount } from './streams/trust';
export {
  AccessAnswer,
  AccessDecision,
  AccessRequest,
  ExpectedAccess,
  SnapshotOptions,
  StackAccessOptions,
} from './testing/questions';
export { StackAccess } from './testing/stack-access';
export { IPrincipal, Principal } from './ram/principal';
export { AlicloudProvider, AlicloudProviderProps, AssumeRole } from './terraform/alicloud-provider';
export { DataHubPolicy } from './terraform/policy-block';
