import { Construct } from 'constructs';
import { allow, Grant, TOPICS_KEYS, TopicsGrantProps } from './grant';
import { onTopics } from './reach';
import { ANY_SHARD_ACTION } from '../datahub/bundles';

const PERMISSIONS = [ANY_SHARD_ACTION];

/** Lists, splits and merges the shards of topics: `dhs:*Shard`. */
export class ShardScalingGrant extends Grant {
  constructor(scope: Construct, id: string, props: TopicsGrantProps) {
    super(scope, id);
    this._declare(props, TOPICS_KEYS, () => allow(props, onTopics(PERMISSIONS, props)));
  }
}
