import { WRONG_SERVICE } from './actions';
import { actionPath, resourcePath } from './paths';
import { arnNamesOf } from '../../datahub/arn-names';
import { findAction } from '../../datahub/catalogue';
import { KNOWN_REGIONS } from '../../datahub/hosts';
import { NAME_RULES } from '../../datahub/names';
import { arnPrefix, pathOf, ResourceForm } from '../../datahub/resource-form';
import { arnOf } from '../../evaluator/classes/grammars';
import { error, JsonPath, Problem, warning } from '../../evaluator/policy';
import { catalogueActionsOf, Rule } from '../../evaluator/rule';
import { widestPattern } from '../../evaluator/unknown-labels';
import { splitArn } from '../../ram/arn-pattern';
import { hasWildcard, matches, matchesAction } from '../../ram/wildcard';
import { nearest } from '../../util/nearest';
import { hasUnknown, replaceUnknowns } from '../../util/unknown';
import { formsOf } from '../pattern-forms';

const SEGMENTS = ['projects', 'topics', 'subscriptions', 'connectors', 'schemas', 'groups'];

const isDataHub = (service: string): boolean =>
  service.toLowerCase() === 'dhs' || WRONG_SERVICE.test(service);

function lintPath(path: string, at: JsonPath): Problem[] {
  const parts = path.split('/');
  return parts.flatMap((part, index): Problem[] => {
    if (index % 2 === 0 && !hasWildcard(widestPattern(part)) && !SEGMENTS.includes(part)) {
      const meant = nearest(part, SEGMENTS);
      const sure = meant && (index < parts.length - 1 || !parts.slice(0, index).some(hasWildcard));
      return sure
        ? [error('wrong-segment', at, `DataHub's ARNs have no "${part}/"`, `Write "${meant}/".`)]
        : [];
    }
    if (!/^(project|topic)s?$/.test(parts[index - 1]) || !/[A-Z]/.test(replaceUnknowns(part, () => ''))) {
      return [];
    }
    const message = `"${part}" has upper case: DataHub ignores the case of names, but RAM probably does not`;
    const fix = hasUnknown(part) ? 'Write it in lower case.' : `Write "${part.toLowerCase()}".`;
    return [warning('upper-case', at, message, fix)];
  });
}

function lintArn(pattern: string, at: JsonPath): Problem[] {
  const { service, region, path } = splitArn(pattern.trim());
  if (!isDataHub(service.trim())) return [];
  const found = lintPath(path, at);
  if (/\s/.test(pattern)) {
    found.push(error('malformed-resource', at, `"${pattern}" has a space in it`, 'Remove it.'));
  } else if (service !== 'dhs') {
    const message = `DataHub's service code is "dhs", not "${service}"`;
    found.unshift(error('wrong-service', at, message, 'Write "acs:dhs:".'));
  }
  if (/^[a-z0-9-]+$/.test(region) && !KNOWN_REGIONS.includes(region)) {
    const meant = nearest(region, KNOWN_REGIONS);
    const fix = meant ? `Did you mean "${meant}"?` : 'If the region is new, ignore this.';
    found.push(warning('unknown-region', at, `DataHub is not known to run in "${region}"`, fix));
  }
  return found;
}

/** Where each name stands in a pattern, even in one that leaves out other parts. */
const NAME_AT: Record<keyof typeof NAME_RULES, RegExp> = {
  region: /^[^:]*:[^:]*:([^:/]*):/,
  account: /^[^:]*:[^:]*:[^:]*:([^:/]*):/,
  project: /[:*]projects\/([^/]*)/,
  topic: /(?<!projects)\/topics\/([^/]*)/,
  subscription: /(?<!projects|topics)\/subscriptions\/([^/]*)/,
};

const LEGAL_NAMES = { region: 'cn-hangzhou', account: '1', project: 'shop', topic: 'a', subscription: 'a' };

/** The parts of a pattern that keep it from matching any ARN, such as a project of two letters. */
function lintNames(pattern: string, at: JsonPath): Problem[] {
  const { prefix, service } = splitArn(pattern);
  if (!isDataHub(service) || formsOf(pattern).length > 0) return [];
  const neverMatches = (cause: string, fix: string): Problem =>
    error('never-matches', at, `"${pattern}" matches nothing, because ${cause}`, fix);
  if (!matches(widestPattern(prefix), 'acs')) {
    return [neverMatches(`it starts with "${prefix}:"`, 'Write "acs:dhs:".')];
  }
  return (Object.keys(NAME_AT) as (keyof typeof NAME_AT)[]).flatMap((part) => {
    const name = NAME_AT[part].exec(pattern)?.[1];
    if (name === undefined) return [];
    // A name may hold wildcards, so ask whether it can match anything among names that are legal.
    const alone = arnOf(ResourceForm.SUBSCRIPTION, { ...LEGAL_NAMES, [part]: name });
    if (formsOf(alone).length > 0) return [];
    const { what, fix } = NAME_RULES[part];
    return [neverMatches(`"${name}" is not ${what}`, `Write the real ${part}. ${fix}`)];
  });
}

/** Actions that can match none of their statement's resources, and resources that none of its actions can. */
function lintPairs(rule: Rule): Problem[] {
  const known = catalogueActionsOf(rule);
  if (known.length === 0) return [];
  // These come first, because the fix for an action is made from the names of a resource.
  const illegal = rule.resources.flatMap((pattern, position) =>
    lintNames(pattern, resourcePath(rule, position)),
  );
  if (illegal.length > 0) return illegal;

  const forms = new Set(rule.resources.flatMap((pattern) => formsOf(pattern)));
  const found: Problem[] = [];
  rule.actions.forEach((action, position) => {
    const entries = known.filter((entry) => matchesAction(action, entry.action));
    if (entries.length === 0 || entries.some(({ resourceForm }) => forms.has(resourceForm))) return;
    // Such a pattern is also there for actions beyond the catalogue, and for other services.
    if (/^(\*|dhs:\*)$/i.test(action)) return;
    const arnNames = arnNamesOf(rule.resources[0]);
    const names: Record<string, string | undefined> = { project: arnNames?.project, topic: arnNames?.topic };
    const path = pathOf(
      entries[0].resourceForm,
      (level) => names[level] ?? (level === 'project' ? '<project>' : '*'),
    );
    const message = `"${action}" is never checked on ${rule.resources.length > 1 ? 'any of these resources' : `"${rule.resources[0]}"`}`;
    const fix = `Use a resource such as "${arnPrefix(arnNames?.region ?? '<region>', arnNames?.account ?? '*')}${path}".`;
    found.push(error('never-matches', actionPath(rule, position), message, fix));
  });
  if (found.length > 0) return found;

  const spelt = rule.actions.every((action) => findAction(action));
  return rule.resources.flatMap((pattern, position) => {
    const own = formsOf(pattern);
    if (!isDataHub(splitArn(pattern).service)) return [];
    if (spelt ? known.some(({ resourceForm }) => own.includes(resourceForm)) : own.length > 0) return [];
    const fix =
      own.length > 0
        ? 'Remove it, or add the action that it is meant for.'
        : 'Write "acs:dhs:<region>:<account>:projects/<project>/topics/<topic>", with legal names.';
    const message = `no known action of this statement is ever checked on "${pattern}"`;
    return (own.length > 0 ? warning : error)('never-matches', resourcePath(rule, position), message, fix);
  });
}

export function lintResources(rule: Rule): Problem[] {
  const found = rule.resources.flatMap((pattern, position) => lintArn(pattern, resourcePath(rule, position)));
  // A misspelt ARN matches nothing, and saying so again would not help.
  const misspelt = found.some(({ severity }) => severity === 'error');
  return misspelt || rule.notAction || rule.notResource ? found : [...found, ...lintPairs(rule)];
}
