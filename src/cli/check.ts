import { hintsFor } from './hints';
import { Row, View } from './print';
import { RequestFlags, requestOf } from './request';
import { Answer, decide, inLowerCase, resourceOf } from '../evaluator/decide';
import { InputError } from '../evaluator/errors';
import { IdentityName } from '../evaluator/identity';
import { markedName, Model } from '../evaluator/model';
import { resourceTruth, Rule, ruleJson, ruleLocation } from '../evaluator/rule';
import { displayText } from '../evaluator/unknown-labels';
import { PrincipalKind } from '../ram/principal';
import { grantFor, nearestMiss } from '../review/advice';
import { getOrAdd } from '../util/collections';
import { refuse } from '../util/input';

export interface CheckFlags extends RequestFlags {
  readonly principal?: string;
}

const OUTCOMES = {
  allowed: { exitCode: 0, tone: 'good', summary: 'Allowed.' },
  denied: { exitCode: 1, tone: 'bad', summary: 'Denied.' },
  depends: { exitCode: 3, tone: 'doubt', summary: 'It depends.' },
} as const;

/** Several, if they are in accounts that may be one, or if the answer is the same for all. */
function principalsOf(
  model: Model,
  flag: string | undefined,
  answerOf: (who: IdentityName) => Answer,
): IdentityName[] {
  const { accounts } = model;
  if (model.isBarePolicy && model.policies.length === 0) {
    throw new InputError(
      'this is a trust policy, which allows no operation. Use report to see whom it trusts.',
    );
  }
  if (model.isBarePolicy) return [model.identities[0]];
  const identities = model.identities.filter(
    (one) => flag !== undefined || one.attachments.length > 0 || one.trust === undefined,
  );
  if (flag === undefined && identities.length === 1) return identities;
  if (flag === undefined) {
    throw new InputError(
      `give --principal, such as ${identities.length > 0 ? model.label(identities[0]) : 'user/NAME'}.`,
    );
  }
  // RAM once allowed `@` in a user's name.
  const isWholeName = identities.some(({ kind, name }) => `${kind}/${name}` === flag);
  const [, kind, name, account] =
    (isWholeName ? /^(user|group|role)\/(.+)$/ : /^(user|group|role)\/(.+?)(?:@([^@]+))?$/).exec(flag) ??
    refuse('--principal', flag, 'is not a principal', 'Use user/NAME, group/NAME or role/NAME.');
  const found = identities.filter(
    (one) =>
      one.kind === kind &&
      ((name.includes('#') && markedName(one.name) === name) || displayText(one.name) === name) &&
      (account === undefined ||
        account === one.account ||
        (!accounts.has(account) && model.input.accounts.otherNamesOf(one.account).includes(account))),
  );
  const isOther = (one: IdentityName): boolean =>
    one.name !== found[0].name ||
    (model.sameAccount(one.account, found[0].account) === false && answerOf(one) !== answerOf(found[0]));
  if (found.some(isOther)) {
    refuse(
      '--principal',
      flag,
      'fits several principals',
      `Use one of ${found.map((one) => model.label(one)).join(', ')}.`,
    );
  }
  return found.length > 0
    ? found
    : [{ kind: kind as PrincipalKind, name, account: account ?? [...accounts][0] ?? '' }];
}

/** A statement of a hundred topics is shown with the few that bear on the request. */
function statementText(rule: Rule, resource: string): string {
  if (rule.resources.length <= 3) return JSON.stringify(ruleJson(rule));
  const anyAccount = (arn: string): string => arn.replace(/^((?:[^:]*:){3})[^:]*/, '$1*');
  const bearing = rule.resources.filter(
    (pattern) =>
      resourceTruth({ ...rule, notResource: false, resources: [anyAccount(pattern)] }, resource) !== false,
  );
  return JSON.stringify(
    ruleJson({ ...rule, resources: [...bearing, `… ${rule.resources.length - bearing.length} more`] }),
  );
}

export function checkView(model: Model, flags: CheckFlags): View {
  const request = requestOf(flags);
  const hinted = hintsFor(model);
  const answers = new Map<IdentityName, Answer>();
  const answerOf = (one: IdentityName): Answer =>
    getOrAdd(answers, one, () => decide(model.rulesOf(one), request).answer);
  const candidates = principalsOf(model, flags.principal, answerOf);
  const having = (wanted: Answer): IdentityName | undefined =>
    candidates.length > 1 ? candidates.find((one) => answerOf(one) === wanted) : undefined;
  const who = having('allowed') ?? having('depends') ?? candidates[0];
  const rules = model.rulesOf(who);
  const { answer, dependsOn, deciding } = decide([...rules, ...model.unreadAllows], request);
  const resource = resourceOf(inLowerCase(request));

  // No grant gets past a Deny.
  const known = model.unreadAllows.length > 0 ? decide(rules, request).answer : answer;
  const lacking = answer !== 'allowed' && deciding.length === 0 && known === 'denied';
  const near = lacking ? nearestMiss(rules, request) : undefined;
  const principal = who.kind === 'policy' ? undefined : { kind: who.kind, name: who.name };
  const grant = lacking && 'form' in request ? grantFor(request, principal) : undefined;
  const notes = [
    ...model.notes,
    ...candidates
      .filter((one) => one !== who)
      .map((one) => `for ${model.label(one)} the answer is "${answerOf(one)}"`),
    ...(model.identities.some((one) => one === who)
      ? []
      : [`nothing in this input is attached to ${model.label(who)} by that name`]),
    ...(resource === resourceOf(request)
      ? []
      : ['names were taken in lower case; clients are safest sending them so']),
  ];

  const statement = (rule: Rule): Row['details'] => [['statement', statementText(rule, resource)]];
  const rows: Row[] = [
    { lead: 'principal', text: model.label(who) },
    { lead: 'action', text: request.action },
    { lead: 'resource', text: resource },
    ...deciding.map((rule) => ({
      lead: answer === 'depends' ? 'may apply' : `${answer} by`,
      text: ruleLocation(rule),
      details: statement(rule),
    })),
    ...dependsOn.map((reason) => ({ lead: 'depends on', text: hinted(reason) })),
    ...(lacking && answer === 'denied'
      ? [{ lead: 'denied by', text: 'default: no statement allows it' }]
      : []),
    ...(near
      ? [
          {
            lead: 'nearest',
            text: `${ruleLocation(near.rule)}, but ${near.reason}`,
            details: statement(near.rule),
          },
        ]
      : []),
    ...(grant ? [{ lead: 'to allow', text: grant }] : []),
  ];
  const describe = (rule: Rule): object => ({ place: ruleLocation(rule), statement: ruleJson(rule) });
  return {
    ...OUTCOMES[answer],
    json: {
      decision: answer,
      principal: principal && model.label(who),
      action: request.action,
      resource,
      dependsOn,
      statements: deciding.map(describe),
      nearestMiss: near && { ...describe(near.rule), reason: near.reason },
      grant,
      notes,
    },
    columns: ['', ' ', 'Request', 'Details'],
    rows,
    notes,
  };
}
