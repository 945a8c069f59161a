import { Construct } from 'constructs';
import { allowWhen } from './conditions';
import { Grant, TOPICS_KEYS, TopicsGrantProps } from './grant';
import { onTopics } from './reach';
import { combineStatements, statementsOf } from './statements';
import { LINKED_ROLE_ACTION, LINKED_ROLE_CLAUSE, MANAGE_CONNECTORS } from '../datahub/bundles';
import { Condition } from '../ram/condition';
import { Statement } from '../ram/statement';
import { checkFlag } from '../util/input';

/** Props of `ConnectorAdminGrant`. */
export interface ConnectorAdminGrantProps extends TopicsGrantProps {
  /**
   * Also allow `ram:CreateServiceLinkedRole` for DataHub, which an account's first connector probably needs.
   * @default false
   */
  readonly createServiceLinkedRole?: boolean;
}

const KEYS = [...TOPICS_KEYS, 'createServiceLinkedRole'];

function serviceLinkedRole(condition: Condition): Statement {
  return {
    effect: 'Allow',
    actions: [LINKED_ROLE_ACTION],
    resources: ['*'],
    condition: [...condition, LINKED_ROLE_CLAUSE],
  };
}

/**
 * Creates, lists, gets, updates and deletes the connectors of topics.
 *
 * A connector can copy a topic's records to any OSS bucket, so this is also a way to read them.
 */
export class ConnectorAdminGrant extends Grant {
  constructor(scope: Construct, id: string, props: ConnectorAdminGrantProps) {
    super(scope, id);
    this._declare(props, KEYS, () => {
      const conditions = allowWhen(props.conditions);
      const connectors = statementsOf('Allow', onTopics(MANAGE_CONNECTORS, props), conditions);
      if (!checkFlag('createServiceLinkedRole', props.createServiceLinkedRole)) return connectors;
      return combineStatements(connectors, (values) => conditions(values).map(serviceLinkedRole));
    });
  }
}
