import { Lazy, TerraformProvider, TerraformStack, Token } from 'cdktf';
import { Construct } from 'constructs';
import { checkCdktnAlias } from './cdktn';
import { checkOptional, checkValue } from './props';
import { checkVersionConstraint, MIN_PROVIDER_VERSION } from './provider-version';
import { StackConfig } from './stack-config';
import { withoutWildcards, REGION } from '../datahub/names';
import { withErrorPrefix, checkKeys, describeValue, refuse } from '../util/input';
import { ValueRule } from '../util/value-rule';

/** A RAM role for the provider to assume. */
export interface AssumeRole {
  /** Such as `acs:ram::1234567890123456:role/deployer`. */
  readonly roleArn: string;
  /**
   * The name of the session in audit logs.
   * @default - the provider's own default
   */
  readonly sessionName?: string;
  /**
   * The external id that the role's trust policy asks for.
   * @default - none
   */
  readonly externalId?: string;
}

/** Props of `AlicloudProvider`. */
export interface AlicloudProviderProps {
  /**
   * The provider's region, which is also the default region of grants.
   * @default - the provider reads its environment, and grants must be given a region
   */
  readonly region?: string;
  /**
   * The name that tells this provider from the stack's others.
   * @default - this is the stack's default provider
   */
  readonly alias?: string;
  /**
   * A profile of the Alibaba Cloud CLI.
   * @default - the provider reads its environment
   */
  readonly profile?: string;
  /**
   * A role to assume.
   * @default - none
   */
  readonly assumeRole?: AssumeRole;
  /**
   * The versions of the provider that Terraform may use, such as `'1.289.0'` or `'~> 1.289'`. None may be before 1.246.0.
   * @default - that of another alicloud provider in the stack, or else `'>= 1.246.0'`
   */
  readonly version?: string;
}

const SETTING: ValueRule = {
  what: 'plain text',
  fix: 'Use one line without quotes, braces or backslashes, or a token.',
  legal: /^[^"{}\\\r\n]+$/,
  fragment: /^[^"{}\\\r\n]*$/,
  maxBytes: 0,
};

type Settings = Record<string, string | undefined>;

function hclSettings(settings: Settings): Record<string, object> {
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    given.map(([key, value]) => [key, { value, type: 'simple', storageClassType: 'string' }]),
  );
}

function checkProps(props: AlicloudProviderProps): [settings: Settings, role?: Settings] {
  checkKeys('props', props, ['region', 'alias', 'profile', 'assumeRole', 'version']);
  checkVersionConstraint(props.version);
  const { alias, assumeRole: role } = props;
  if (alias !== undefined && !(typeof alias === 'string' && /^[A-Za-z_][\w-]*$/.test(alias))) {
    refuse(
      'alias',
      alias,
      'is not a Terraform name',
      'Use letters, digits, "_" or "-", starting with a letter.',
    );
  }
  if (role !== undefined) checkKeys('assumeRole', role, ['roleArn', 'sessionName', 'externalId']);
  return [
    {
      region: checkOptional('region', props.region, withoutWildcards(REGION)),
      profile: checkOptional('profile', props.profile, SETTING),
    },
    role && {
      role_arn: checkValue('assumeRole.roleArn', role.roleArn, SETTING),
      session_name: checkOptional('assumeRole.sessionName', role.sessionName, SETTING),
      external_id: checkOptional('assumeRole.externalId', role.externalId, { ...SETTING, secret: true }),
    },
  ];
}

/** The versions that the alicloud providers of a stack are pinned to, ours and generated ones. */
function pinsIn(stack: TerraformStack): string[] {
  const pins = new StackConfig(stack)
    .providersOf(AlicloudProvider.tfResourceType)
    .map(
      ({ terraformGeneratorMetadata: metadata }) =>
        metadata?.providerVersion || metadata?.providerVersionConstraint,
    );
  return [...new Set(pins.filter((pin): pin is string => Boolean(pin) && !Token.isUnresolved(pin)))];
}

function pinErrors(stack: TerraformStack): string[] {
  const pins = pinsIn(stack).map(describeValue);
  if (pins.length < 2) return [];
  return [
    `version: the alicloud providers of this stack ask for ${pins.join(' and ')}, and only one would count. Keep one.`,
  ];
}

/** The alicloud provider, for apps without generated bindings. Set anything else with `addOverride`. */
export class AlicloudProvider extends TerraformProvider {
  /** The name of the provider, for CDKTF's test matchers. */
  public static readonly tfResourceType: string = 'alicloud';

  private readonly settings: Settings;
  private readonly role?: Settings;
  private aliasName?: string;

  constructor(scope: Construct, id: string, props: AlicloudProviderProps = {}) {
    const stack = TerraformStack.of(scope);
    checkCdktnAlias(stack);
    const [settings, role] = withErrorPrefix(`${scope.node.path}/${id}`, () => checkProps(props));
    super(scope, id, {
      terraformResourceType: AlicloudProvider.tfResourceType,
      terraformProviderSource: 'aliyun/alicloud',
      terraformGeneratorMetadata: {
        providerName: 'alicloud',
        // A stack has one version for all aliases, and CDKTF writes that of the last provider. So one without a
        // version repeats that of the others.
        providerVersionConstraint:
          props.version ??
          Lazy.stringValue({
            // Nothing is written from the pass that prepares, so it can do without the search.
            produce: ({ preparing }) =>
              (preparing ? undefined : pinsIn(stack).at(-1)) ?? `>= ${MIN_PROVIDER_VERSION}`,
          }),
      },
    });
    this.settings = settings;
    this.role = role;
    this.aliasName = props.alias;
    if (props.version !== undefined) this.node.addValidation({ validate: () => pinErrors(stack) });
  }

  /** The name that tells this provider from the stack's others. */
  public get alias(): string | undefined {
    return this.aliasName;
  }

  public set alias(value: string | undefined) {
    this.aliasName = value;
  }

  protected synthesizeAttributes(): { [name: string]: any } {
    return { ...this.settings, ...(this.role && { assume_role: this.role }) };
  }

  protected synthesizeHclAttributes(): { [name: string]: any } {
    const role = this.role && {
      assume_role: { value: hclSettings(this.role), isBlock: true, type: 'struct' },
    };
    return { ...hclSettings(this.settings), ...role };
  }
}
