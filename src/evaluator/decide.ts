// Answers one request: allowed, denied, or "it depends".
import { Automaton } from './classes/automaton';
import { contextsOf } from './classes/contexts';
import { arnOf, formGrammar, Place, SlotName, slotsOf } from './classes/grammars';
import { partition } from './classes/partition';
import { Doubt, NAME_CASE, TOO_COMPLEX } from './doubt';
import { Budget, unlessTooComplex } from './errors';
import { Context } from './operators';
import { actionTruth, allowedIn, appliesIn, Candidate, resourceTruth, Rule } from './rule';
import { rulesFor } from './subscription-names';
import { all, doubtsOf, settleAccess, Truth } from './truth';
import { reasonFor, widestPattern } from './unknown-labels';
import { ResourceForm } from '../datahub/resource-form';
import { groupBy } from '../util/collections';
import { hasUnknown } from '../util/unknown';

/** A request on a DataHub resource. A part of `place` may be missing, or known only at apply. */
export interface FormRequest {
  readonly action: string;
  readonly form: ResourceForm;
  readonly place: Place;
  readonly context: Context;
}

/** A request on any resource of any service. */
interface RawRequest {
  readonly action: string;
  readonly resource: string;
  readonly context: Context;
}

export type Request = FormRequest | RawRequest;
export type Answer = 'allowed' | 'denied' | 'depends';

export interface Decision {
  readonly answer: Answer;
  readonly dependsOn: readonly Doubt[];
  /** The Allows that allow, the Denies that deny, or all that may do either. None for a plain lack of an Allow. */
  readonly deciding: readonly Rule[];
}

const STEPS = 10_000_000;
const FIELD_START = /(?=[:/])/;

/** One way to fill in what the request leaves open. */
interface Scenario {
  /** The value that each open thing has here. */
  readonly choices: ReadonlyMap<Doubt, unknown>;
  readonly allowed: Truth;
  readonly applying: readonly Rule[];
}

interface Target {
  readonly resource: string;
  readonly choices: [Doubt, string][];
  readonly fill?: (pattern: string) => string;
}

export function resourceOf(request: Request): string {
  return 'resource' in request ? request.resource : arnOf(request.form, request.place);
}

/** An ARN for each class of the values that the open parts can have. */
function* targetsOf(rules: readonly Rule[], request: Request, budget: Budget): Generator<Target> {
  const place = 'place' in request ? request.place : {};
  const isOpen = (name: SlotName): boolean => place[name] === undefined || hasUnknown(place[name]);
  const open = 'form' in request ? slotsOf(request.form).filter(isOpen) : [];
  if (open.length === 0) return yield { resource: resourceOf(request), choices: [] };

  const { form } = request as FormRequest;
  const known = { ...place, ...Object.fromEntries(open.map((name) => [name, undefined])) };
  // A name such as `billing_${var.env}` is open, but only to what fits its text.
  const fitting = arnOf(form, Object.fromEntries(slotsOf(form).map((name) => [name, place[name] ?? '*'])));
  const texts = new Set([fitting, ...rules.flatMap((rule) => rule.resources)].map(widestPattern));
  const patterns = [...texts].map((text, index) => ({ text, wanted: index === 0 }));
  const automaton = new Automaton(patterns, budget);
  const asked = fitting.split(FIELD_START);
  for (const { text, values, doubtful } of partition(automaton, formGrammar(form, known))) {
    if (doubtful) continue;
    const chosen = text.split(FIELD_START);
    // Where a field of a pattern starts with the request's own unknown name, it has the same value.
    const fillField = (field: string, index: number): string =>
      hasUnknown(asked[index] ?? '') && field.startsWith(asked[index])
        ? chosen[index] + field.slice(asked[index].length)
        : field;
    yield {
      resource: text,
      choices: open.map((name) => [
        place[name] ? reasonFor(place[name]) : Doubt.of('arnPart', name),
        values[name],
      ]),
      fill: (pattern) => (hasUnknown(pattern) ? pattern.split(FIELD_START).map(fillField).join('') : pattern),
    };
  }
}

function scenariosOf(rules: readonly Rule[], request: Request): Scenario[] {
  const budget = new Budget(STEPS);
  const relevant = rules.filter((rule) => actionTruth(rule, request.action) !== false);
  const scenarios: Scenario[] = [];
  for (const { resource, choices, fill } of targetsOf(relevant, request, budget)) {
    budget.spend(relevant.reduce((sum, rule) => sum + rule.resources.length, 0));
    const candidates: Candidate[] = relevant
      .map((rule) => ({
        rule,
        matched: all([actionTruth(rule, request.action), resourceTruth(rule, resource, fill)]),
      }))
      .filter(({ matched }) => matched !== false);
    for (const [context, left] of contextsOf(candidates, request.context, budget)) {
      budget.spend(20 * (left.length + 1));
      scenarios.push({
        choices: new Map<Doubt, unknown>([
          ...choices,
          ...[...context]
            .filter(([key]) => !request.context.has(key))
            .map(([key, value]) => [Doubt.of('conditionKey', key), value] as const),
        ]),
        allowed: settleAccess(allowedIn(left, context), budget),
        applying: left.filter((candidate) => appliesIn(candidate, context) !== false).map(({ rule }) => rule),
      });
    }
  }
  return scenarios;
}

/** The open things whose value changes the outcome. */
function deciders(scenarios: readonly Scenario[]): Doubt[] {
  const names = [...new Set(scenarios.flatMap(({ choices }) => [...choices.keys()]))];
  const outcome = ({ allowed }: Scenario): string => (typeof allowed === 'boolean' ? `${allowed}` : 'open');
  const varies = (group: readonly Scenario[]): boolean => new Set(group.map(outcome)).size > 1;
  // A thing decides if the outcome varies while all else that its scenarios have in common stays fixed.
  const alone = names.filter((name) => {
    const having = scenarios.filter(({ choices }) => choices.has(name));
    const shared = names.filter(
      (other) => other !== name && having.every(({ choices }) => choices.has(other)),
    );
    const groups = groupBy(having, ({ choices }) =>
      shared.map((other) => String(choices.get(other))).join('\n'),
    );
    return [...groups.values()].some(varies);
  });
  return alone.length > 0 || !varies(scenarios) ? alone : names;
}

function decideAsSpelt(rules: readonly Rule[], request: Request): Decision {
  const scenarios = unlessTooComplex(() => scenariosOf(rules, request));
  if (!scenarios) return { answer: 'depends', dependsOn: [TOO_COMPLEX], deciding: [] };
  // No legal name fits the request, so nothing can be said of it.
  if (scenarios.length === 0) return { answer: 'depends', dependsOn: [NAME_CASE], deciding: [] };
  const applying = [...new Set(scenarios.flatMap((scenario) => scenario.applying))];
  const withEffect = (effect: string): Rule[] =>
    applying.filter((rule) => rule.effect === effect && !rule.opaque);
  if (scenarios.every(({ allowed }) => allowed === true)) {
    return { answer: 'allowed', dependsOn: [], deciding: withEffect('Allow') };
  }
  if (scenarios.every(({ allowed }) => allowed === false)) {
    const always = withEffect('Deny').filter((rule) =>
      scenarios.every((scenario) => scenario.applying.includes(rule)),
    );
    const deciding = withEffect('Allow').length > 0 ? withEffect('Deny') : always;
    return { answer: 'denied', dependsOn: [], deciding };
  }
  const reasons = [...deciders(scenarios), ...scenarios.flatMap(({ allowed }) => doubtsOf(allowed))];
  return {
    answer: 'depends',
    dependsOn: [...new Set(reasons)],
    deciding: applying.filter((rule) => !rule.opaque),
  };
}

/** The request with its project and topic in lower case, as the provider and our grants write them. */
export function inLowerCase<T extends Request>(request: T): T {
  if (!('place' in request)) return request;
  const lower = (name?: string): string | undefined =>
    name && !hasUnknown(name) ? name.toLowerCase() : name;
  return {
    ...request,
    place: { ...request.place, project: lower(request.place.project), topic: lower(request.place.topic) },
  };
}

/** Allowed or denied, if that holds for everything that the input and the request leave open. */
export function decide(given: readonly Rule[], request: Request): Decision {
  const rules = rulesFor(resourceOf(request), given);
  const lower = inLowerCase(request);
  const decision = decideAsSpelt(rules, lower);
  if (resourceOf(lower) === resourceOf(request)) return decision;
  // Case matters only where a policy, too, has a name in the request's own upper case.
  const spelt = decideAsSpelt(rules, request);
  const differs =
    spelt.answer !== decision.answer && spelt.deciding.some((rule) => !decision.deciding.includes(rule));
  return differs
    ? { answer: 'depends', dependsOn: [NAME_CASE], deciding: [...decision.deciding, ...spelt.deciding] }
    : decision;
}
