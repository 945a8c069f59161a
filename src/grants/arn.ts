import { ACCOUNT, PROJECT, REGION, SUBSCRIPTION, TOPIC } from '../datahub/names';
import { arnPrefix, Level, pathOf, ResourceForm, SHAPES } from '../datahub/resource-form';
import { guarded } from '../terraform/guarded';
import { withErrorPrefix, checkChoice, checkKeys, refuse } from '../util/input';
import { ValueRule } from '../util/value-rule';

/** The names in an ARN. Give exactly those that its form has. */
export interface ArnParts {
  /** A region id, or `'*'`. */
  readonly region: string;
  /**
   * The account, as digits.
   * @default '*'
   */
  readonly accountId?: string;
  /**
   * The project. It may end in `*`.
   * @default - an error, if the form has a project
   */
  readonly project?: string;
  /**
   * The topic. It may end in `*`.
   * @default - an error, if the form has a topic
   */
  readonly topic?: string;
  /**
   * The subscription's id, or `'*'`.
   * @default - an error, if the form has a subscription
   */
  readonly subscriptionId?: string;
}

const PARTS: readonly [Level, keyof ArnParts, ValueRule][] = [
  ['project', 'project', PROJECT],
  ['topic', 'topic', TOPIC],
  ['subscription', 'subscriptionId', SUBSCRIPTION],
];

function build(form: ResourceForm, parts: ArnParts): string {
  const { named } = checkChoice('form', form, 'ResourceForm', SHAPES);
  checkKeys('parts', parts, ['region', 'accountId', ...PARTS.map(([, prop]) => prop)]);
  const names = new Map<Level, string>();
  for (const [level, prop, rule] of PARTS) {
    if (named.includes(level)) {
      names.set(level, guarded(prop, parts[prop], rule));
    } else if (parts[prop] !== undefined) {
      refuse(prop, parts[prop], `is no part of the form ${form}`, 'Leave it out.');
    }
  }
  const { region, accountId = '*' } = parts;
  const prefix = arnPrefix(guarded('region', region, REGION), guarded('accountId', accountId, ACCOUNT));
  return prefix + pathOf(form, (level) => names.get(level) ?? '*');
}

/** ARNs for policies that you write yourself, with the same checks as in a grant. */
export class DataHubArn {
  /** The ARN of one form, such as `ResourceForm.TOPIC` or an operation's `resourceForm`. */
  public static of(form: ResourceForm, parts: ArnParts): string {
    return withErrorPrefix('DataHubArn.of', () => build(form, parts));
  }

  private constructor() {}
}
