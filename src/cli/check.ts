// `check`: whether a principal may make one request, or every call of a client, and what to do if not.
import { answerFor, PrincipalAnswer, StepAnswer } from './check-answer';
import { findPrincipal, FoundPrincipal } from './check-principal';
import { callNames, stepJson, stepRows } from './check-step';
import { Hinted, hintsFor } from './hints';
import { outcome, Row, View } from './print';
import { askedBy, assumptionNotes, RequestFlags } from './request';
import { resourceOf } from '../evaluator/decide';
import { comparableName } from '../evaluator/identity';
import { Model } from '../evaluator/model';
import { CONDITION_ADVICE, grantsFor } from '../review/advice';
import { conditionText } from '../review/wording';
import { sortedSet } from '../util/collections';
import { refuse } from '../util/input';

export interface CheckFlags extends RequestFlags {
  readonly principal?: string;
}

const TONES = { allowed: 'good', denied: 'bad', depends: 'doubt' } as const;
const SUMMARIES = { allowed: 'Allowed.', denied: 'Denied.', depends: 'It depends.' };

/** A step that only a new grant would allow. */
const needsGrant = ({ isLacking, near }: StepAnswer): boolean => isLacking && !near?.onlyConditionFails;

/**
 * A name may fit several principals, if they are in accounts that may be one, or if all get the same answer. An ARN
 * is in one account, so it needs both. The answer shown is that of the principal which lacks the least.
 */
function widestOf(
  model: Model,
  answers: PrincipalAnswer[],
  found: FoundPrincipal,
  flag?: string,
): PrincipalAnswer {
  const [first] = answers;
  const isOther = ({ who, answer }: PrincipalAnswer): boolean => {
    const isApart = model.input.accounts.same(who.account, first.who.account) === false;
    const differs = answer !== first.answer;
    return (
      comparableName(who) !== comparableName(first.who) ||
      (found.accountId ? isApart || differs : isApart && differs)
    );
  };
  if (answers.some(isOther)) {
    const labels = answers.map(({ who }) => model.label(who));
    refuse('--principal', flag, 'fits several principals', `Use one of ${labels.join(', ')}.`);
  }
  const rank = ({ answer }: PrincipalAnswer): number => ['allowed', 'depends', 'denied'].indexOf(answer);
  const lacks = ({ steps }: PrincipalAnswer): number => steps.filter(needsGrant).length;
  return [...answers].sort((a, b) => rank(a) - rank(b) || lacks(a) - lacks(b))[0];
}

function missingGrants(model: Model, { who, steps }: PrincipalAnswer): string[] {
  const requests = steps
    .filter(needsGrant)
    .flatMap(({ request }) => (request && 'form' in request ? [request] : []));
  const principal = who.kind === 'policy' ? undefined : { kind: who.kind, name: who.name };
  return grantsFor(model.rulesOf(who), requests, principal);
}

/** A suggested grant has no conditions, but whoever limited the access beside it may want them there too. */
function conditionNotes(steps: readonly StepAnswer[]): string[] {
  const shown = steps.flatMap(({ deciding, near }) => [...deciding, ...(near ? [near.rule] : [])]);
  const limits = shown
    .filter(({ effect, condition }) => effect === 'Allow' && condition.length > 0)
    .map(({ condition }) => conditionText(condition).join(', '));
  return sortedSet(limits).map(
    (limit) =>
      `other access of this principal applies only ${limit}. A new grant may need the same conditions`,
  );
}

function summaryOf({ answer, steps }: PrincipalAnswer, isClient: boolean, unknown: string[]): string {
  const having = steps.filter((step) => step.answer === answer);
  const sentences: string[] = [SUMMARIES[answer]];
  if (isClient && answer !== 'allowed') {
    sentences.push(
      `These calls ${answer === 'denied' ? 'fail' : 'may fail'}: ${having.map(callNames).join(', ')}.`,
    );
  }
  if (answer === 'denied' && having.every(({ near }) => near?.onlyConditionFails)) {
    sentences.push('Only a condition fails.');
  }
  if (answer !== 'allowed') sentences.push(...unknown);
  return sentences.join(' ');
}

/** Each step under the names of its calls. The text of a statement stands once, and only at a step that may fail. */
function clientRows(steps: readonly StepAnswer[], hinted: Hinted): Row[] {
  const shown = new Set<string>();
  return steps.flatMap((step) =>
    stepRows(step, hinted).map((row) => {
      const details = step.answer === 'allowed' ? [] : row.details?.filter(([, text]) => !shown.has(text));
      details?.forEach(([, text]) => shown.add(text));
      return { ...row, group: `${callNames(step)}: ${step.answer}`, details };
    }),
  );
}

export function checkView(model: Model, flags: CheckFlags): View {
  const { client, steps: asked } = askedBy({
    ...flags,
    subscription: model.subscriptionIdOf(flags.subscription),
  });
  const found = findPrincipal(model, flags.principal);
  const answers = found.candidates.map((one) => answerFor(model, one, asked, found.accountId));
  const chosen = widestOf(model, answers, found, flags.principal);
  const { who, answer, steps } = chosen;
  const grants = found.isKnown ? missingGrants(model, chosen) : [];
  const notes = [
    ...model.notes,
    ...answers
      .filter((one) => one !== chosen)
      .map((one) => `for ${model.label(one.who)} the answer is "${one.answer}"`),
    ...found.notes,
    ...(steps.some(({ request, resource }) => request && resourceOf(request) !== resource)
      ? ['names were taken in lower case; clients are safest sending them so']
      : []),
    ...assumptionNotes(steps.flatMap(({ calls }) => calls)),
    ...(grants.length > 0 ? conditionNotes(steps) : []),
  ];
  const fixes = [
    ...(steps.some(({ near }) => near?.onlyConditionFails) ? [CONDITION_ADVICE] : []),
    ...grants,
  ];
  const hinted = hintsFor(model);
  const didYouMean = found.meant && model.label(found.meant);
  const guess = didYouMean ? `Did you mean ${didYouMean}?` : 'Its name is wrong, or it has no grant yet.';
  return {
    ...outcome(TONES[answer]),
    summary: summaryOf(
      chosen,
      client !== undefined,
      found.isKnown ? [] : ['This input does not know that principal.', guess],
    ),
    json: {
      decision: answer,
      principal: who.kind === 'policy' ? undefined : model.label(who),
      didYouMean,
      ...(client
        ? { client: client.name, requests: steps.map(stepJson), grants }
        : { ...stepJson(steps[0]), grant: grants[0] }),
      notes,
    },
    columns: [client ? 'Calls' : '', ' ', 'Request', 'Details'],
    rows: [
      { lead: 'principal', text: model.label(who) },
      ...(client
        ? [{ lead: 'client', text: `${client.name}: ${client.description}` }, ...clientRows(steps, hinted)]
        : stepRows(steps[0], hinted)),
      ...fixes.map((text) => ({ group: client && 'The fix', lead: 'to allow', text })),
    ],
    notes,
  };
}
