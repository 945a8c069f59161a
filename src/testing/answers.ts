// The answers of `StackAccess`. Only tests load this file, and with it the evaluator.
import { Fn, TerraformProvider, TerraformStack, Token } from 'cdktf';
import { checkOptions, writtenAsProp } from './options';
import {
  AccessAnswer,
  AccessDecision,
  AccessRequest,
  ExpectedAccess,
  SnapshotOptions,
  StackAccessOptions,
} from './questions';
import { SynthesizedStack } from './synthesized';
import { ANY_SHARD_ACTION, SCALE_SHARDS } from '../datahub/bundles';
import { ACCOUNT, PROJECT, REGION, SUBSCRIPTION, TOPIC, withoutWildcards } from '../datahub/names';
import { checkOperation } from '../datahub/operation';
import { arnPrefix, SHAPES } from '../datahub/resource-form';
import { Place } from '../evaluator/classes/grammars';
import { gainsOf } from '../evaluator/compare';
import { decide, FormRequest } from '../evaluator/decide';
import { Doubt, doubtText, TOO_COMPLEX } from '../evaluator/doubt';
import { identityKey } from '../evaluator/identity';
import { Model } from '../evaluator/model';
import { everything, Rule } from '../evaluator/rule';
import { onlyDataHub } from '../evaluator/scope';
import { doubtsOf } from '../evaluator/truth';
import { displayText } from '../evaluator/unknown-labels';
import { allowWhen } from '../grants/conditions';
import { SCOPE_KEYS } from '../grants/operations';
import { reachOfOperations } from '../grants/reach';
import { statementsOf } from '../grants/statements';
import { CONDITION_KEYS } from '../ram/condition-keys';
import { IPrincipal, PrincipalName } from '../ram/principal';
import { CONDITION_ADVICE, grantsFor, nearestMiss } from '../review/advice';
import { changesOf } from '../review/changes';
import { withHint } from '../review/hints';
import { contextOf, requestText } from '../review/request';
import { snapshot } from '../review/snapshot';
import { patternOfQuestion, Question, whoCan } from '../review/who-can';
import { resourceText } from '../review/wording';
import { checkPrincipal, checkValue } from '../terraform/props';
import { checkFlag, checkKeys, refuse, withErrorPrefix } from '../util/input';
import { ValueRule } from '../util/value-rule';

const NAME_KEYS = ['operation', 'project', 'topic', 'subscriptionId', 'region', 'accountId'];
const CONTEXT_KEYS: readonly (keyof AccessRequest)[] = CONDITION_KEYS.map(({ request }) => request.prop);
const REQUEST_KEYS = [...NAME_KEYS, ...CONTEXT_KEYS];
const ANSWERS = { allowed: AccessAnswer.ALLOWED, denied: AccessAnswer.DENIED, depends: AccessAnswer.DEPENDS };
const OTHER_SERVICES: Rule = { ...everything('Allow'), actions: ['dhs:*'], notAction: true };

/** The work behind `StackAccess`. */
export class Answers {
  private readonly path: string;
  private readonly stack: SynthesizedStack;

  constructor(
    stack: TerraformStack,
    private readonly provider: TerraformProvider | undefined,
    options: StackAccessOptions,
  ) {
    this.path = stack.node.path;
    this.stack = new SynthesizedStack(
      stack,
      this.checking(() => checkOptions(options)),
    );
  }

  public ask(principal: IPrincipal, request: AccessRequest): AccessDecision {
    return this.checking(() => {
      const who = this.principalOf(principal);
      const asked = this.requestOf(request);
      const { deployed, byGrant } = this.stack.rulesOf(who, this.provider);
      const { answer, dependsOn } = decide(deployed, asked);
      const decidedBy = [...new Set(decide(byGrant, asked).deciding.map((rule) => rule.policy))];
      const hinted = dependsOn.map((reason) => withHint(reason, writtenAsProp));
      const reason =
        answer === 'depends'
          ? `that depends on ${hinted.join('; ')}${decidedBy.length > 0 ? `. See ${decidedBy.join(', ')}` : ''}`
          : decidedBy.length > 0
            ? `${answer} by ${decidedBy.join(', ')}`
            : missing(byGrant, asked, who);
      const explanation = [
        `${requestText(asked)}: ${reason}.`,
        ...this.stack.deployed.notes.map((note) => `Note: ${note}.`),
      ].join(' ');
      return { answer: ANSWERS[answer], dependsOn: dependsOn.map(doubtText), decidedBy, explanation };
    });
  }

  public assertCanOnly(principal: IPrincipal, expected: ExpectedAccess[]): void {
    const [who, listed, { deployed, byGrant }] = this.checking(() => {
      if (!Array.isArray(expected)) {
        refuse('expected', expected, 'is not a list', 'Pass [{ operations, project }].');
      }
      const name = this.principalOf(principal);
      return [
        name,
        [OTHER_SERVICES, ...expected.flatMap((one) => this.rulesFor(one))],
        this.stack.rulesOf(name, this.provider),
      ] as const;
    });
    const { gains, complete } = gainsOf(listed, deployed);
    if (complete && gains.length === 0) return;
    const lines = changesOf(gainsOf(listed, byGrant).gains).map((change) => {
      const what = [...change.operations, ...change.otherActions].join(', ');
      const doubt = dependingOn(change.dependsOn);
      return `\n  ${change.policy} allows ${what} on ${change.resource}${doubt}`;
    });
    throw new Error(
      `${this.path}: ${label(who)} can do more than is listed:${lines.join('') || ` ${doubtText(TOO_COMPLEX)}`}`,
    );
  }

  public assertOnly(principals: IPrincipal[], request: AccessRequest): void {
    const [listed, question] = this.checking(() => {
      if (!Array.isArray(principals)) {
        refuse('principals', principals, 'is not a list', 'Pass [Principal.user(name)].');
      }
      const names = principals.map((one) => this.stack.identityOf(this.principalOf(one), this.provider));
      return [new Set(names.map(identityKey)), this.questionOf(request)] as const;
    });
    const others = (model: Model): string[] => [
      ...whoCan(model, question, 'denies')
        .filter(({ identity }) => !listed.has(identityKey(identity)))
        .flatMap(({ identity, ways }) =>
          ways
            .filter(({ group }) => !group || !listed.has(identityKey(group)))
            .map(({ rule, pattern, group, dependsOn }) => {
              const through = group ? `, through ${model.label(group)}` : '';
              return `${model.label(identity)}: ${rule.policy} allows it on ${resourceText(pattern)}${through}${dependingOn(dependsOn)}`;
            }),
        ),
      ...model.unreadAllows.map(({ inForce = true }) => `anyone${dependingOn(doubtsOf(inForce))}`),
    ];
    const found = others(this.stack.deployed);
    if (found.length === 0) return;
    const explained = others(this.stack.byGrant);
    const lines = (explained.length > 0 ? explained : found).map((line) => `\n  ${line}`);
    const what = `${request.operation.name} on ${resourceText(patternOfQuestion(question))}`;
    throw new Error(`${this.path}: more than the listed principals can do ${what}:${lines.join('')}`);
  }

  public snapshot(options: SnapshotOptions): string {
    const isScoped = this.checking(() => {
      checkKeys('options', options, ['onlyDatahub']);
      return checkFlag('onlyDatahub', options.onlyDatahub);
    });
    return snapshot(isScoped ? onlyDataHub(this.stack.deployed) : this.stack.deployed);
  }

  public expect(wanted: AccessAnswer, principal: IPrincipal, request: AccessRequest): void {
    const { answer, explanation } = this.ask(principal, request);
    if (answer === wanted) return;
    const who = label(this.principalOf(principal));
    throw new Error(
      `${this.path}: expected ${who} to be ${wanted.toLowerCase()} ${request.operation.name}. ${explanation}`,
    );
  }

  private checking<T>(work: () => T): T {
    return withErrorPrefix(`${this.path}: StackAccess`, work);
  }

  private principalOf(principal: IPrincipal): PrincipalName {
    const { kind, name } = this.stack.grantees.tokens.principal(
      'principal',
      checkPrincipal('principal', principal),
    );
    return { kind, name: this.stack.evaluate(name) };
  }

  private name(prop: string, value: unknown, rule: ValueRule): string {
    const id = prop === 'subscriptionId' && this.stack.deployed.subscriptionIdOf(`${value}`);
    if (id && id !== `${value}`) return id;
    return this.stack.evaluate(this.stack.grantees.tokens.value(prop, checkValue(prop, value, rule), rule));
  }

  private requestOf(request: AccessRequest): FormRequest {
    checkKeys('request', request, REQUEST_KEYS);
    const { action, resourceForm: form } = checkOperation('operation', request.operation);
    const { grantees } = this.stack;
    const one = (
      prop: 'region' | 'accountId',
      rule: ValueRule,
      usual: () => string | undefined,
    ): string | undefined => {
      if (request[prop] !== undefined) return this.name(prop, request[prop], withoutWildcards(rule));
      return (usual() ?? '*') === '*' ? undefined : this.name(prop, usual(), rule);
    };
    const place: Place = {
      region: one('region', REGION, () => grantees.defaultRegion(this.provider)),
      account: one('accountId', ACCOUNT, () => grantees.defaults.accountId),
    };
    const { named } = SHAPES[form];
    if (named.includes('project')) {
      place.project = this.name('project', request.project, withoutWildcards(PROJECT));
    }
    if (named.includes('topic')) place.topic = this.name('topic', request.topic, withoutWildcards(TOPIC));
    if (named.includes('subscription')) {
      place.subscription = this.name(
        'subscriptionId',
        request.subscriptionId,
        withoutWildcards(SUBSCRIPTION),
      );
    }
    return { action, form, place, context: contextOf(request, (prop) => prop) };
  }

  private questionOf(request: AccessRequest): Question {
    checkKeys('request', request, NAME_KEYS);
    const { action, resourceForm: form } = checkOperation('operation', request.operation);
    const given = (prop: keyof AccessRequest, rule: ValueRule): string | undefined =>
      request[prop] === undefined ? undefined : this.name(prop, request[prop], rule);
    const place = {
      region: given('region', REGION),
      account: given('accountId', ACCOUNT),
      project: given('project', PROJECT),
      topic: given('topic', TOPIC),
      subscription: given('subscriptionId', SUBSCRIPTION),
    };
    return { action, form, place };
  }

  private rulesFor(expected: ExpectedAccess): Rule[] {
    checkKeys('expected[]', expected, [...SCOPE_KEYS, 'region']);
    // A name need not be a legal id, so it passes the checks of a grant as a token.
    const asId = (given: string): string => {
      const id = this.stack.deployed.subscriptionIdOf(given);
      return id === given ? given : Fn.tostring(id);
    };
    const { subscriptionIds: ids } = expected;
    const reach = reachOfOperations({
      ...expected,
      subscriptionIds: Array.isArray(ids) && !Token.isUnresolved(ids) ? ids.map(asId) : ids,
    });
    const scales = SCALE_SHARDS.every(({ action }) => reach.permissions.some((one) => one.action === action));
    const permissions = scales ? [...reach.permissions, ANY_SHARD_ACTION] : reach.permissions;
    const { grantees } = this.stack;
    const region = this.name('region', expected.region ?? grantees.defaultRegion(this.provider), REGION);
    return statementsOf(
      'Allow',
      { ...reach, permissions },
      allowWhen(undefined),
    )(grantees.tokens, '').map((statement) => ({
      ...statement,
      resources: statement.resources.map((path) => arnPrefix(region, '*') + this.stack.evaluate(path)),
      policy: '',
      index: 0,
    }));
  }
}

function dependingOn(reasons: readonly Doubt[]): string {
  const hinted = reasons.map((reason) => withHint(reason, writtenAsProp));
  return hinted.length > 0 ? `, depending on ${hinted.join('; ')}` : '';
}

function label({ kind, name }: PrincipalName): string {
  return `${kind} "${displayText(name)}"`;
}

function missing(rules: readonly Rule[], request: FormRequest, who: PrincipalName): string {
  const near = nearestMiss(rules, request);
  if (near?.onlyConditionFails) {
    return `only a condition fails. ${near.rule.policy} has this access, but ${near.reason}. To allow it, ${CONDITION_ADVICE}`;
  }
  const nearest = near ? ` The nearest is ${near.rule.policy}, but ${near.reason}.` : '';
  return `no grant allows it.${nearest} The missing grant: ${grantsFor(rules, [request], who)[0]}`;
}
