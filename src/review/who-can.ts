// Everyone who can perform one action somewhere within some names.
import { ResourceForm } from '../datahub/resource-form';
import { arnOf, Place, slotsOf } from '../evaluator/classes/grammars';
import { Gains, gainsOf } from '../evaluator/compare';
import { Doubt, NAME_CASE, TOO_COMPLEX } from '../evaluator/doubt';
import { Identity } from '../evaluator/identity';
import { Model, NamesakeRules } from '../evaluator/model';
import { PatternIndex } from '../evaluator/pattern-overlap';
import { actionTruth, allowsIn, everything, isDeny, Rule, rulesWhen } from '../evaluator/rule';
import { rulesFor } from '../evaluator/subscription-names';
import { all, maybe, Truth } from '../evaluator/truth';
import { widestPattern } from '../evaluator/unknown-labels';
import { getOrAdd } from '../util/collections';

/** A name may end in `*`. One that is left out means any. */
export interface Question {
  readonly action: string;
  readonly form: ResourceForm;
  readonly place: Place;
}

/** One way in which a principal is allowed. */
export interface Way {
  readonly rule: Rule;
  readonly pattern: string;
  readonly group?: Identity;
  /** Empty if some request is allowed for certain. */
  readonly dependsOn: readonly Doubt[];
}

/** A principal that is allowed, or may be. */
export interface AllowedPrincipal {
  readonly identity: Identity;
  readonly ways: readonly Way[];
  /** The Denies that take some of it away. */
  readonly denies: readonly Rule[];
}

const KEEPS_CASE = maybe('keeps case', NAME_CASE);

/**
 * What follows the project and the topic: all from the fourth "/", or the id of a subscription or consumer group.
 * A project may itself be called "groups".
 */
const AFTER_TOPIC = /\/(?<=(?:\/[^/]*){3}\/).*|(?<!projects)\/(?:subscriptions|groups)\/[^/]*$/;

/** Only the names of projects and topics ignore case. Ids keep theirs, and so does the word `topics`. */
function withLowerCaseNames(pattern: string): string {
  const widest = widestPattern(pattern);
  const end = AFTER_TOPIC.exec(widest)?.index ?? widest.length;
  const lower = (part: string): string => (/^topics$/i.test(part) ? part : part.toLowerCase());
  return widest.slice(0, end).replace(/(?<=[/*])[^:/*]+(?=[^:]*$)/g, lower) + widest.slice(end);
}

const hasUpperCaseName = (pattern: string): boolean =>
  /[A-Z]/.test(pattern) && withLowerCaseNames(pattern) !== widestPattern(pattern);

/** The rule with only the patterns that may overlap those of the index, if it has any. */
function overlappingPart(rule: Rule, index: PatternIndex): Rule[] {
  const resources = rule.resources.filter((one) => rule.notResource || index.overlapping(one).length > 0);
  return resources.length > 0 ? [{ ...rule, resources }] : [];
}

export function patternOfQuestion({ form, place }: Question): string {
  return arnOf(form, Object.fromEntries(slotsOf(form).map((slot) => [slot, place[slot] ?? '*'])));
}

/** `namesakes` says whether a principal counts when it may be another one that can. */
export function whoCan(
  model: Model,
  question: Question,
  namesakes: NamesakeRules = 'unlisted',
): AllowedPrincipal[] {
  const { action } = question;
  const asked = patternOfQuestion(question);
  const hasNames = (question.place.project ?? question.place.topic) !== undefined;
  const index = new PatternIndex([asked], true);
  const outside: Rule = { ...everything('Deny'), actions: [action], resources: [asked], notResource: true };
  const narrow = (rule: Rule): Rule[] => {
    const hasAction = actionTruth(rule, action);
    if (hasAction === false) return [];
    const on = (resources: readonly string[], when: Truth): Rule[] =>
      rulesWhen(
        overlappingPart({ ...rule, actions: outside.actions, notAction: false, resources }, index),
        when,
      );
    // The question is in lower case, and a client may spell the same topic as the policy does.
    const otherCase =
      hasNames && !isDeny(rule) && !rule.notResource ? rule.resources.filter(hasUpperCaseName) : [];
    return [
      ...on(rule.resources, hasAction),
      ...on(otherCase.map(withLowerCaseNames), all([hasAction, KEEPS_CASE])),
    ];
  };

  // The members of a group share its list, and with the same Denies they share its answer.
  const lists = new Map<readonly Rule[], { id: number; allows: Rule[]; denies: Rule[] }>();
  const answers = new Map<string, Gains>();
  return model.identities.flatMap((identity): AllowedPrincipal[] => {
    const sources = model.sourcesOf(identity, namesakes).map(({ rules, group }) => ({
      group,
      ...getOrAdd(lists, rules, () => {
        const narrowed = rulesFor(asked, rules).flatMap(narrow);
        return { id: lists.size, allows: allowsIn(narrowed), denies: narrowed.filter(isDeny) };
      }),
    }));
    const denying = sources.filter(({ denies }) => denies.length > 0);
    const denies = denying.flatMap((source) => source.denies);
    const ways = sources
      .filter(({ allows }) => allows.length > 0)
      .flatMap(({ id, allows, group }): Way[] => {
        const key = `${id} ${denying.map((source) => source.id)}`;
        const { gains, complete } = getOrAdd(answers, key, () =>
          gainsOf([], [...allows, ...denies, outside]),
        );
        const unexplored = complete ? [] : [{ rule: allows[0], pattern: asked, dependsOn: [TOO_COMPLEX] }];
        return [...gains, ...unexplored].map((way) => ({ ...way, group }));
      });
    if (ways.length === 0) return [];
    const reached = new PatternIndex(denies.length > 0 ? ways.map(({ pattern }) => pattern) : [], true);
    const isInResourceGroup = ways.some(({ rule }) => rule.inResourceGroup);
    const limiting = denies
      .filter(({ opaque, inResourceGroup }) => !opaque && (!inResourceGroup || isInResourceGroup))
      .flatMap((rule) => overlappingPart(rule, reached));
    return [{ identity, ways, denies: limiting }];
  });
}
