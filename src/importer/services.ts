// Divides a statement into its parts for DataHub alone and its parts that reach other services.
import { coversAction } from './account-access';
import { ACTIONS } from '../datahub/catalogue';
import { Rule } from '../evaluator/rule';
import { widestPattern } from '../evaluator/unknown-labels';
import { matches, matchesAction } from '../ram/wildcard';
import { getOrAdd } from '../util/collections';
import { hasUnknown } from '../util/unknown';

export interface Parts {
  /** What reaches DataHub and nothing else, such as `dhs:Get*`, or `*` on a topic. */
  readonly dataHub: readonly Rule[];
  /** The rest. No grant can take its place. */
  readonly others: readonly Rule[];
  /** Whether one pattern of `others` reaches DataHub too, such as `*:Get*` on `*`. No text can part the two. */
  readonly spansServices: boolean;
}

function mayBeDataHubAction(action: string): boolean {
  const pattern = widestPattern(action).toLowerCase();
  if (pattern.includes(':')) return matches(pattern.split(':')[0], 'dhs');
  // A wildcard can stand for the colon too, as in `*Records`.
  return matches(`${pattern.split('*')[0].slice(0, 'dhs:'.length)}*`, 'dhs:');
}

/** Whether it names something of DataHub's that the catalogue lacks altogether: `dhs:FetchConfig`, or `dhs:Fetch*`. */
export function isUnlisted(action: string): boolean {
  return /^dhs:/i.test(action) && !ACTIONS.some((one) => matchesAction(action, one.action));
}

function mayBeDataHubResource(pattern: string): boolean {
  return !/^acs:(?!dhs:)[\w-]+:/.test(pattern);
}

function divide(rule: Rule): Parts {
  const { actions, resources, notAction, notResource, opaque } = rule;
  if (notAction ? coversAction(actions, 'dhs:*') : !actions.some(mayBeDataHubAction)) {
    return { dataHub: [], others: [rule], spansServices: false };
  }
  // What we cannot read counts as DataHub's, so that the import says that it is missing.
  const own = notAction ? [] : actions.filter((one) => /^dhs:/i.test(one) || hasUnknown(one));
  const ownResources = notResource ? [] : resources.filter((one) => /^acs:dhs:/.test(one) || hasUnknown(one));
  if (opaque || own.length === actions.length) return { dataHub: [rule], others: [], spansServices: false };

  const wide = notAction ? actions : actions.filter((one) => !own.includes(one) && mayBeDataHubAction(one));
  const foreign = actions.filter((one) => !own.includes(one) && !wide.includes(one));
  const otherResources = resources.filter((one) => !ownResources.includes(one));
  const part = (some: readonly string[], where: readonly string[]): Rule[] => {
    if (some.length === actions.length && where.length === resources.length) return [rule];
    return some.length > 0 && where.length > 0 ? [{ ...rule, actions: some, resources: where }] : [];
  };
  return {
    dataHub: [...part(own, resources), ...part(wide, ownResources)],
    others:
      ownResources.length === 0
        ? part([...wide, ...foreign], resources)
        : [...part(wide, otherResources), ...part(foreign, resources)],
    spansServices: wide.length > 0 && (notResource === true || otherResources.some(mayBeDataHubResource)),
  };
}

// Many principals share a policy, and what is worked out for its parts is looked up by their identity.
const PARTS = new WeakMap<Rule, Parts>();

export function partsOf(rule: Rule): Parts {
  return getOrAdd(PARTS, rule, () => divide(rule));
}

/** Whether the input leaves open a part of the statement, or whether it is in force. */
export function isUnsettled({ inForce = true, actions, resources, condition }: Rule): boolean {
  return (
    inForce !== true ||
    [...actions, ...resources, ...condition.flatMap(({ values }) => values)].some(hasUnknown)
  );
}

export function reachesDataHub(rule: Rule): boolean {
  const { dataHub, spansServices } = partsOf(rule);
  return dataHub.length > 0 || spansServices;
}
