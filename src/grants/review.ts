import { App, TerraformProvider, TerraformStack, Token } from 'cdktf';
import { Construct, IConstruct } from 'constructs';
import { Grant } from './grant';
import { withStringTokens } from '../terraform/props';
import { isAlicloudProvider } from '../terraform/providers';
import { openSettings, ownSettings, placeOf } from '../terraform/review-settings';
import { getOrAdd } from '../util/collections';
import { checkKeys, isRecord, PropError, refuse, refuseUnseen, withErrorPrefix } from '../util/input';

/** What `DataHubReview.set` takes. */
export interface DataHubReviewProps {
  /**
   * The account that the stack is deployed to: its number, or a label such as `'prod'`.
   *
   * Stacks with the same value are in one account, and stacks with different values are in two. A label has 1 to 64
   * letters, digits, `_`, `.` or `-`. It is not `default`, and does not start with `stack-`, `profile-` or
   * `credentials-`.
   * @default - the review assumes neither that two stacks share an account, nor that they do not
   */
  readonly account?: string;
  /**
   * The values that the deploy gives to Terraform variables, as JSON values by each variable's Terraform name.
   *
   * Only the review uses them: Terraform does not get them. They are written to `cdk.tf.json`, so a sensitive
   * variable is refused. An app's value goes to the stacks that have the variable.
   * @default - none
   */
  readonly vars?: { [name: string]: any };
  /**
   * What has no bearing on DataHub access: constructs, or the names that `--unrelated` takes.
   *
   * Pass a module, a resource, a data source or an alicloud provider. Any other construct stands for the modules,
   * resources and data sources in it.
   * @default - none
   */
  readonly unrelated?: (string | IConstruct)[];
}

const LABEL = /^[A-Za-z0-9][\w.-]{0,63}$/;
/** The review gives these names to accounts that nobody has declared. */
const RESERVED_LABEL = /^(default$|stack-|profile-|credentials-)/;

function isToken(value: unknown): boolean {
  // Terraform's own `${...}` is only text here.
  return typeof value === 'string'
    ? withStringTokens(value).includes('{TfToken[')
    : Token.isUnresolved(value);
}

function refuseToken(prop: string, value: unknown, fix: string): void {
  if (isToken(value)) refuseUnseen(prop, 'is a token, which has no value before the deploy', fix);
}

function checkAccount(value: unknown): string {
  const fix = 'Use the number of the account, or a label such as "prod"';
  refuseToken('account', value, `${fix}.`);
  const account = Number.isSafeInteger(value) ? `${value}` : value;
  if (typeof account !== 'string' || !LABEL.test(account)) {
    const rule = '1 to 64 letters, digits, "_", "." or "-", starting with a letter or a digit';
    refuse('account', value, 'is not an account number or a label', `${fix}: ${rule}.`);
  }
  if (RESERVED_LABEL.test(account)) {
    const rule = 'is not "default", and does not start with "stack-", "profile-" or "credentials-"';
    refuse(
      'account',
      value,
      'is a name that the review gives to undeclared accounts',
      `Use a label that ${rule}.`,
    );
  }
  return account;
}

/** Not a `Map`, a `Date` or a construct. It may come from another realm, which has its own `Object.prototype`. */
function isPlainObject(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype) === null;
}

/** A copy with sorted keys. No error shows any part of the value, because the variable may be sensitive. */
function checkJson(prop: string, value: unknown, outer: readonly unknown[] = []): unknown {
  refuseToken(prop, value, 'Pass the value itself.');
  if (value === null || ['string', 'boolean'].includes(typeof value) || Number.isFinite(value)) return value;
  if (!outer.includes(value)) {
    const check = (inner: unknown): unknown => checkJson(prop, inner, [...outer, value]);
    if (Array.isArray(value)) return Array.from(value, check);
    if (isPlainObject(value)) {
      const keys = Object.keys(value).sort();
      return Object.fromEntries(keys.map((key) => [check(key), check(value[key])]));
    }
  }
  const fix = 'Use text, a finite number, true, false, null, or lists and plain objects of these.';
  return refuseUnseen(prop, 'is not a JSON value', fix);
}

function checkVars(vars: unknown): [name: string, json: string][] {
  refuseToken('vars', vars, 'Pass { name: value }.');
  if (!isPlainObject(vars)) refuseUnseen('vars', 'is not a plain object', 'Pass { name: value }.');
  return Object.entries(vars).map(([name, value]) => {
    refuseToken('a name in vars', name, "Use the variable's Terraform name.");
    return [name, JSON.stringify(checkJson(`vars.${name}`, value))];
  });
}

function checkUnrelated(prop: string, entry: unknown, scope: Construct): string | IConstruct {
  if (!Construct.isConstruct(entry)) {
    refuseToken(prop, entry, 'Pass the construct itself.');
    if (typeof entry === 'string' && entry.trim() !== '') return entry;
    return refuse(
      prop,
      entry,
      'is not a name or a construct',
      'Pass a construct, or a name such as "module.vpc".',
    );
  }
  const path = entry.node.path || 'App';
  const stack = entry.node.scopes.filter(TerraformStack.isStack).pop();
  if (entry instanceof Grant) refuse(prop, path, 'is a grant, which always bears on access', 'Take it out.');
  if (!stack || stack === entry) {
    const problem = stack ? 'is a whole stack' : 'is not inside a stack';
    refuse(prop, path, problem, 'List the modules and resources that have no bearing on access.');
  }
  if (scope !== stack && scope !== stack.node.root) {
    const problem = `belongs to another ${App.isApp(scope) ? 'app' : 'stack'}`;
    refuse(prop, path, problem, `Declare it on its own stack, ${stack.node.path}.`);
  }
  if (TerraformProvider.isTerraformProvider(entry) && !isAlicloudProvider(entry)) {
    refuse(prop, path, 'is not an alicloud provider', 'List its resources instead.');
  }
  return entry;
}

/** Tells the review what a team knows, and the code does not show. It changes no resource. */
export class DataHubReview {
  /**
   * Declares it for an app or a stack, before or after the constructs are made. The command and `StackAccess` read it.
   *
   * Several calls add up. A stack's `account` and `vars` win over its app's, and `unrelated` adds up.
   */
  public static set(scope: Construct, props: DataHubReviewProps): void {
    withErrorPrefix(placeOf(scope), () => {
      if (!App.isApp(scope) && !TerraformStack.isStack(scope)) {
        throw new PropError(
          'the scope is neither an app nor a stack. Pass one, such as TerraformStack.of(this).',
        );
      }
      checkKeys('props', props, ['account', 'vars', 'unrelated']);
      const { vars = {}, unrelated = [] } = props;
      const account = props.account === undefined ? undefined : checkAccount(props.account);
      const earlier = ownSettings(scope)?.account;
      if (account !== undefined && earlier !== undefined && account !== earlier) {
        throw new PropError(`account is set twice, to "${earlier}" and to "${account}". Keep one of them.`);
      }
      const values = checkVars(vars);
      if (!Array.isArray(unrelated)) refuse('unrelated', unrelated, 'is not a list', 'Put it in [ ].');
      const entries = Array.from(unrelated, (entry, index) =>
        checkUnrelated(`unrelated[${index}]`, entry, scope),
      );

      // Every check has passed, so a refused call leaves nothing behind.
      const settings = openSettings(scope);
      settings.account ??= account;
      for (const [name, json] of values) getOrAdd(settings.vars, name, () => new Set<string>()).add(json);
      for (const entry of entries) settings.unrelated.add(entry);
    });
  }

  private constructor() {}
}
