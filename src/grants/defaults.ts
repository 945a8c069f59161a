import { App, TerraformStack, Token } from 'cdktf';
import { Construct } from 'constructs';
import { ACCOUNT, REGION } from '../datahub/names';
import { IPrincipal } from '../ram/principal';
import { Collector } from '../terraform/collector';
import { Defaults, ownDefaults, setDefaults } from '../terraform/defaults';
import { PREFIX } from '../terraform/naming';
import { checkOptional, checkPrincipal, textOf, withStringTokens } from '../terraform/props';
import { checkTagKeys } from '../terraform/tags';
import { withErrorPrefix, checkKeys, isRecord, PropError, refuse, refuseUnseen } from '../util/input';

/** Custom policies that a principal has from outside this app's grants. */
export interface OtherAttachments {
  /** The user, group or role. */
  readonly principal: IPrincipal;
  /** How many it has. */
  readonly count: number;
}

/** RAM's quotas in your account, and how much of them others use. */
export interface Quotas {
  /**
   * Custom policies that one user, group or role may have.
   * @default 10
   */
  readonly policiesPerPrincipal?: number;
  /**
   * Custom policies that the account may have.
   * @default 1500
   */
  readonly policiesPerAccount?: number;
  /**
   * Custom policies of the account that do not come from this app's grants.
   * @default 0
   */
  readonly otherPoliciesInAccount?: number;
  /**
   * Custom policies attached by other means.
   * @default - none
   */
  readonly attachedElsewhere?: OtherAttachments[];
}

/** What `DataHubDefaults.set` takes. */
export interface DataHubDefaultsProps {
  /**
   * The region of grants that name none, whatever their provider.
   * @default - the region of each grant's provider
   */
  readonly region?: string;
  /**
   * The account of grants that name none.
   * @default '*'
   */
  readonly accountId?: string;
  /**
   * The start of each new policy's name: 1 to 32 letters, digits or `-`. A principal's first policy keeps its name.
   *
   * Names are unique in an account. For one stack in several workspaces, use `'datahub-${terraform.workspace}'` or a
   * variable.
   * @default 'datahub'
   */
  readonly policyNamePrefix?: string;
  /**
   * Tags of every policy: at most 20, and no key that starts with `aliyun`, `acs:`, `http://` or `https://`.
   *
   * It may be one token for a whole map. Then a key that the app, the stack or an Aspect writes out wins over it.
   * @default - none
   */
  readonly tags?: { [key: string]: string };
  /**
   * Raised quotas, and policies made elsewhere.
   * @default - RAM's standard quotas, all of them free
   */
  readonly quotas?: Quotas;
}

function checkCount(prop: string, value: unknown, least: number): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= least) return value;
  return refuse(prop, value, 'is not a count', `Use a whole number from ${least} up.`);
}

function checkQuotas(quotas: Quotas): Defaults {
  checkKeys('quotas', quotas, [
    'policiesPerPrincipal',
    'policiesPerAccount',
    'otherPoliciesInAccount',
    'attachedElsewhere',
  ]);
  const count = (key: keyof Quotas, least: number): number | undefined =>
    quotas[key] === undefined ? undefined : checkCount(`quotas.${key}`, quotas[key], least);
  const { attachedElsewhere = [] } = quotas;
  if (!Array.isArray(attachedElsewhere)) {
    refuse('quotas.attachedElsewhere', attachedElsewhere, 'is not a list', 'Pass [{ principal, count }].');
  }
  return {
    policiesPerPrincipal: count('policiesPerPrincipal', 1),
    policiesPerAccount: count('policiesPerAccount', 1),
    otherPoliciesInAccount: count('otherPoliciesInAccount', 0),
    attachedElsewhere: Array.from(attachedElsewhere, (other, index) => {
      const at = `quotas.attachedElsewhere[${index}]`;
      checkKeys(at, other, ['principal', 'count']);
      return [checkPrincipal(`${at}.principal`, other.principal), checkCount(`${at}.count`, other.count, 0)];
    }),
  };
}

function checkTags(tags: unknown): Pick<Defaults, 'tags' | 'tagMaps'> {
  if (!isRecord(tags)) refuse('tags', tags, 'is not an object', 'Pass { key: "value" }.');
  const keys = Object.keys(tags);
  if (keys.length > 1 && keys.some((key) => key.startsWith('&{TfToken['))) {
    refuseUnseen('tags', 'has a map token beside other keys', 'Pass Fn.merge([map, { key: "value" }]).');
  }
  if (Token.isUnresolved(tags)) return { tagMaps: [textOf(tags)!] };
  const entries = Object.entries(tags).map(([key, value]): [string, string] => {
    if (key === '' || withStringTokens(key).includes('{TfToken[')) {
      refuse('tags', key, 'is not a tag key', 'Use literal text; only a value may be a token.');
    }
    return [key, textOf(value) ?? refuse(`tags.${key}`, value, 'is not a string', 'Pass text, or a token.')];
  });
  checkTagKeys(keys);
  return { tags: Object.fromEntries(entries) };
}

function checkDefaults(props: DataHubDefaultsProps): Defaults {
  checkKeys('props', props, ['region', 'accountId', 'policyNamePrefix', 'tags', 'quotas']);
  const { tags = {}, quotas = {} } = props;
  return {
    region: checkOptional('region', props.region, REGION),
    accountId: checkOptional('accountId', props.accountId, ACCOUNT),
    policyNamePrefix: checkOptional('policyNamePrefix', props.policyNamePrefix, PREFIX),
    ...checkTags(tags),
    ...checkQuotas(quotas),
  };
}

/** Settings for all the grants of an app or a stack. */
export class DataHubDefaults {
  /** Sets them once, before or after the grants. A stack's settings win over its app's, and tags add up. */
  public static set(scope: Construct, props: DataHubDefaultsProps): void {
    withErrorPrefix(`${scope?.node?.path || 'App'}: DataHubDefaults`, () => {
      if (!App.isApp(scope) && !TerraformStack.isStack(scope)) {
        throw new PropError(
          'the scope is neither an app nor a stack. Pass one: its grants share their policies.',
        );
      }
      if (ownDefaults(scope)) {
        throw new PropError('they are set already. Put all the settings in one call.');
      }
      setDefaults(scope, checkDefaults(props));
    });
    for (const stack of scope.node.findAll().filter(TerraformStack.isStack)) {
      Collector.find(stack)?.invalidate();
    }
  }

  private constructor() {}
}
