// Answers each step of a `check` for one principal.
import { Step } from './request';
import { Answer, decide, Decision, inLowerCase, resourceOf } from '../evaluator/decide';
import { IdentityName } from '../evaluator/identity';
import { Model } from '../evaluator/model';
import { nearestMiss, NearMiss } from '../review/advice';

export interface StepAnswer extends Step, Decision {
  /** The ARN that RAM checks, where we know it. */
  readonly resource?: string;
  /** No statement allows it, and none denies it. */
  readonly isLacking: boolean;
  readonly near?: NearMiss;
}

export interface PrincipalAnswer {
  readonly who: IdentityName;
  readonly answer: Answer;
  readonly steps: readonly StepAnswer[];
}

/** A request that names no account is in that of the principal's ARN, or else of the export. */
export function answerFor(
  model: Model,
  who: IdentityName,
  asked: readonly Step[],
  inArn?: string,
): PrincipalAnswer {
  const accountId = inArn ?? (model.showsAllOf(who.account) ? who.account : undefined);
  const rules = model.rulesOf(who);
  const steps = asked.map(({ calls, request: given }): StepAnswer => {
    if (!given) return { calls, answer: 'depends', dependsOn: [], deciding: [], isLacking: false };
    const request =
      'place' in given
        ? { ...given, place: { ...given.place, account: given.place.account ?? accountId } }
        : given;
    const decision = decide([...rules, ...model.unreadAllows], request);
    const { answer } = model.unreadAllows.length > 0 ? decide(rules, request) : decision;
    // No grant gets past a Deny.
    const isLacking = answer === 'denied' && decision.deciding.length === 0;
    const near = isLacking ? nearestMiss(rules, request) : undefined;
    return { calls, request, resource: resourceOf(inLowerCase(request)), ...decision, isLacking, near };
  });
  const worst = (['denied', 'depends'] as const).find((one) => steps.some(({ answer }) => answer === one));
  return { who, answer: worst ?? 'allowed', steps };
}
