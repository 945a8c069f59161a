import { Construct } from 'constructs';
import { allow, Grant, GRANT_KEYS, GrantProps, TOPICS_KEYS, TopicsGrantProps } from './grant';
import { EVERY, onSubscriptions, onTopics } from './reach';
import { COMMIT, CONSUME, MANAGE_SUBSCRIPTIONS } from '../datahub/bundles';

/** A grant on some subscriptions of a topic. */
export interface SubscriptionGrantProps extends GrantProps {
  /** The project. It may end in `*`. */
  readonly project: string;
  /** The topic. It may end in `*`. */
  readonly topic: string;
  /** The subscriptions' ids (`subId`), whose case matters, or `['*']`. */
  readonly subscriptionIds: string[];
}

const KEYS = [...GRANT_KEYS, 'project', 'topic', 'subscriptionIds'];

/** Reads and commits offsets: `dhs:GetSubscription`, which RAM checks for CommitOffset and GetOffset too. */
export class SubscriptionCommitGrant extends Grant {
  constructor(scope: Construct, id: string, props: SubscriptionGrantProps) {
    super(scope, id);
    this._declare(props, KEYS, () => allow(props, onSubscriptions(COMMIT, props)));
  }
}

/**
 * Consumes with stored offsets: `dhs:GetTopic`, `dhs:ListShard`, `dhs:GetRecords` and `dhs:GetSubscription`.
 *
 * Records are checked on the topic, so the ids limit offsets and not data.
 */
export class ConsumerGrant extends Grant {
  constructor(scope: Construct, id: string, props: SubscriptionGrantProps) {
    super(scope, id);
    this._declare(props, KEYS, () => allow(props, onSubscriptions(CONSUME, props)));
  }
}

/** Creates, lists, gets, updates and deletes the subscriptions of topics. Getting one also commits its offsets. */
export class SubscriptionAdminGrant extends Grant {
  constructor(scope: Construct, id: string, props: TopicsGrantProps) {
    super(scope, id);
    this._declare(props, TOPICS_KEYS, () =>
      allow(props, { ...onTopics(MANAGE_SUBSCRIPTIONS, props), subscription: EVERY }),
    );
  }
}
