// What each name in an ARN may be.
import { ValueRule } from '../util/value-rule';

const WORD = /^\w*$/;

function nameRule(what: string, min: number, max: number): ValueRule {
  return {
    what: `a DataHub ${what} name`,
    fix: `Use ${min} to ${max} letters, digits or "_", starting with a letter.`,
    legal: new RegExp(`^[A-Za-z][A-Za-z0-9_]{${min - 1},${max - 1}}$`),
    fragment: WORD,
    maxBytes: max,
    wildcard: 'prefix',
    lowerCase: true,
  };
}

export const PROJECT: ValueRule = nameRule('project', 3, 32);
export const TOPIC: ValueRule = nameRule('topic', 1, 128);

export const SUBSCRIPTION: ValueRule = {
  what: 'a DataHub subscription id',
  fix: 'Use 1 to 40 letters, digits or "_" (the subId of a subscription, not its id).',
  legal: /^[A-Za-z0-9_]{1,40}$/,
  fragment: WORD,
  maxBytes: 40,
  wildcard: 'whole',
};

export const REGION: ValueRule = {
  what: 'a region id',
  fix: 'Use an id such as "cn-hangzhou", in lower case.',
  legal: /^[a-z][a-z0-9-]{0,31}$/,
  fragment: /^[a-z0-9-]*$/,
  maxBytes: 32,
  wildcard: 'whole',
};

export const ACCOUNT: ValueRule = {
  what: 'an account id',
  fix: 'Use a string of up to 20 digits.',
  legal: /^[0-9]{1,20}$/,
  fragment: /^[0-9]*$/,
  maxBytes: 20,
  wildcard: 'whole',
};

/** The rule for each name that users give. */
export const NAME_RULES: Record<'region' | 'account' | 'project' | 'topic' | 'subscription', ValueRule> = {
  region: REGION,
  account: ACCOUNT,
  project: PROJECT,
  topic: TOPIC,
  subscription: SUBSCRIPTION,
};

/** The same rule, for a place that takes one thing and no pattern. */
export function withoutWildcards(rule: ValueRule): ValueRule {
  return { ...rule, wildcard: undefined };
}
