// The operations and the checked names that make up a grant.
import { Permission } from '../datahub/catalogue';
import { PROJECT, SUBSCRIPTION, TOPIC } from '../datahub/names';
import { checkOperation } from '../datahub/operation';
import { Level, SHAPES } from '../datahub/resource-form';
import { GrantedNames } from '../terraform/declaration';
import { checkValue, checkValues } from '../terraform/props';
import { checkList, refuse } from '../util/input';
import { ValueRule } from '../util/value-rule';

/** Some operations, and the names that they apply to. */
export interface Reach {
  readonly permissions: readonly Permission[];
  readonly project: GrantedNames;
  readonly topic?: GrantedNames;
  readonly subscription?: GrantedNames;
}

// Consecutive grants usually name the same project. Reusing the last result saves its check and its memory.
let lastName: GrantedNames | undefined;

export function singleName(prop: string, value: unknown, rule: ValueRule): GrantedNames {
  if (lastName?.prop === prop && lastName.rule === rule && lastName.values[0] === value) return lastName;
  return (lastName = { prop, listed: false, rule, values: [checkValue(prop, value, rule)] });
}

export function nameList(prop: string, value: unknown, rule: ValueRule): GrantedNames {
  return { prop, listed: true, rule, values: checkValues(prop, value, rule) };
}

export const EVERY: GrantedNames = singleName('', '*', TOPIC);

export function onTopics(
  permissions: readonly Permission[],
  props: { project: string; topics: string[] },
): Reach {
  return {
    permissions,
    project: singleName('project', props.project, PROJECT),
    topic: nameList('topics', props.topics, TOPIC),
  };
}

export function onSubscriptions(
  permissions: readonly Permission[],
  props: { project: string; topic: string; subscriptionIds: string[] },
): Reach {
  return {
    permissions,
    project: singleName('project', props.project, PROJECT),
    topic: singleName('topic', props.topic, TOPIC),
    subscription: nameList('subscriptionIds', props.subscriptionIds, SUBSCRIPTION),
  };
}

/**
 * Refuses names that are missing, or that would limit nothing. For example, `topics: ['orders']` cannot limit
 * CreateTopic, which RAM checks on `topics/*`.
 */
function checkLevel(
  permissions: readonly Permission[],
  level: Level,
  prop: string,
  names: GrantedNames | undefined,
): void {
  const needing = permissions.find(({ resourceForm }) => SHAPES[resourceForm].named.includes(level));
  const wider = permissions.find(({ resourceForm }) => SHAPES[resourceForm].every === level);
  if (!names) {
    if (needing) {
      refuse(prop, undefined, `is needed by ${needing.name}`, `Name the ${level}s, or pass ["*"] for all.`);
    }
    return;
  }
  const [given, all] = names.listed ? [names.values, '["*"]'] : [names.values[0], '"*"'];
  if (wider && !names.values.includes('*')) {
    const problem = `cannot limit ${wider.name}, which RAM checks on all ${level}s at once ("${level}s/*")`;
    refuse(prop, given, problem, `Give ${wider.name} a grant of its own, with ${prop}: ${all}.`);
  }
  if (!needing && !wider) {
    const problem = `limits none of the operations, since RAM checks none of them on a ${level}`;
    if (!names.values.includes('*')) refuse(prop, given, problem, `Leave ${prop} out.`);
  }
}

/** For operations that the user lists. Each needs certain names, so this also checks that the two fit together. */
export function reachOfOperations(props: {
  operations: unknown;
  project: string;
  topics?: string[];
  subscriptionIds?: string[];
}): Reach {
  const { topics, subscriptionIds: ids } = props;
  const permissions = checkList('operations', props.operations, 'operations', checkOperation);
  const project = singleName('project', props.project, PROJECT);
  const topic = topics === undefined ? undefined : nameList('topics', topics, TOPIC);
  const subscription = ids === undefined ? undefined : nameList('subscriptionIds', ids, SUBSCRIPTION);
  checkLevel(permissions, 'project', 'project', project);
  checkLevel(permissions, 'topic', 'topics', topic);
  checkLevel(permissions, 'subscription', 'subscriptionIds', subscription);
  return { permissions, project, topic, subscription };
}
