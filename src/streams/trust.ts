// Who may assume a role. Terraform checks each token by the rule of a literal, so no value widens a trust.
import { TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { ACCOUNT, withoutWildcards } from '../datahub/names';
import { PRINCIPAL_NAME } from '../ram/principal';
import { guardedInFull } from '../terraform/guarded';
import { peekAt } from '../terraform/known';
import { compareText } from '../util/collections';
import { checkKeys, checkList, isRecord, PropError, refuse, refuseUnseen } from '../util/input';
import { ValueRule } from '../util/value-rule';

/** Options of `Trust.account`. */
export interface TrustedAccountOptions {
  /**
   * A value that the caller must give, agreed with that account: 2 to 1,224 letters, digits or `_+=,.@:/-`.
   * @default - none is asked for
   */
  readonly externalId?: string;
  /**
   * The one user of that account to trust.
   * @default - every user and role that the account itself allows to assume the role
   */
  readonly user?: string;
  /**
   * The one role of that account to trust.
   * @default - every user and role that the account itself allows to assume the role
   */
  readonly role?: string;
}

/** A Kubernetes service account of an ACK cluster that has RRSA turned on. */
export interface TrustedServiceAccount {
  /** The cluster's OIDC provider, such as `acs:ram::1234567890123456:oidc-provider/ack-rrsa-c1`. */
  readonly providerArn: string;
  /** The issuer URL of that provider. */
  readonly issuer: string;
  /** The namespace of the service account. */
  readonly namespace: string;
  /** The name of the service account. */
  readonly name: string;
}

function rule(what: string, fix: string, legal: RegExp): ValueRule {
  return { what, fix, legal, fragment: /^[\w+=,.@:/~-]*$/, maxBytes: 0 };
}

const MAX_EXTERNAL_ID = 1224;
// Terraform's `regex()` cannot count past 1,000, so only a literal has its length checked.
const EXTERNAL_ID_TEXT = /^[A-Za-z0-9_+=,.@:/-]{2,}$/;
const EXTERNAL_ID: ValueRule = {
  ...rule('an external id', 'Use 2 to 1,224 letters, digits or "_+=,.@:/-".', EXTERNAL_ID_TEXT),
  canonical: (text) => (EXTERNAL_ID_TEXT.test(text) && text.length <= MAX_EXTERNAL_ID ? text : undefined),
  secret: true,
};
const SERVICE = rule(
  'a service',
  'Use a name such as "fc.aliyuncs.com".',
  /^[a-z0-9][a-z0-9.-]*[.]aliyuncs[.]com$/,
);
const PROVIDER_ARN = rule(
  'the ARN of an OIDC provider',
  'Use the form "acs:ram::<account>:oidc-provider/<name>".',
  /^acs:ram::[0-9]{1,20}:oidc-provider[/][A-Za-z0-9._-]{1,128}$/,
);
const ISSUER = rule(
  'an issuer',
  'Use one URL that starts with "https://".',
  /^https:[/][/][A-Za-z0-9._:/~-]+$/,
);
const KUBERNETES_NAME = rule(
  'a name in Kubernetes',
  'Use lower-case letters, digits, "." or "-". List one trust for each service account.',
  /^[a-z0-9][a-z0-9.-]{0,252}$/,
);
const ONE_ACCOUNT = withoutWildcards(ACCOUNT);
/** A role's ARN has its name in lower case. */
const ROLE_IN_ARN: ValueRule = { ...PRINCIPAL_NAME.role, lowerCase: true };

const ACCOUNT_KEYS = ['externalId', 'user', 'role'];
const SERVICE_ACCOUNT_KEYS = ['providerArn', 'issuer', 'namespace', 'name'];

function statement(principal: Record<string, string[]>, mustEqual?: Record<string, string>): object {
  return {
    Effect: 'Allow',
    Action: 'sts:AssumeRole',
    Principal: principal,
    Condition: mustEqual && { StringEquals: mustEqual },
  };
}

function accountStatement(prop: string, accountId: string, options: TrustedAccountOptions): object {
  checkKeys(`${prop}.options`, options, ACCOUNT_KEYS);
  // A limit that is named and has no value usually comes from an environment variable that is not set.
  for (const [key, value] of Object.entries(options)) {
    if (value !== undefined) continue;
    refuseUnseen(
      `${prop}.${key}`,
      'is undefined, which would widen the trust',
      'Give it a value, or leave it out.',
    );
  }
  const { externalId, user, role } = options;
  if (user !== undefined && role !== undefined) {
    throw new PropError(`${prop} has both user and role. List one Trust.account for each.`);
  }
  let caller = 'root';
  if (user !== undefined) caller = `user/${guardedInFull(`${prop}.user`, user, PRINCIPAL_NAME.user)}`;
  if (role !== undefined) caller = `role/${guardedInFull(`${prop}.role`, role, ROLE_IN_ARN)}`;
  return statement(
    { RAM: [`acs:ram::${guardedInFull(`${prop}.accountId`, accountId, ONE_ACCOUNT)}:${caller}`] },
    externalId === undefined
      ? undefined
      : { 'sts:ExternalId': guardedInFull(`${prop}.externalId`, externalId, EXTERNAL_ID) },
  );
}

function serviceAccountStatement(prop: string, props: TrustedServiceAccount): object {
  checkKeys(prop, props, SERVICE_ACCOUNT_KEYS);
  const namespace = guardedInFull(`${prop}.namespace`, props.namespace, KUBERNETES_NAME);
  const name = guardedInFull(`${prop}.name`, props.name, KUBERNETES_NAME);
  return statement(
    { Federated: [guardedInFull(`${prop}.providerArn`, props.providerArn, PROVIDER_ARN)] },
    {
      'oidc:aud': 'sts.aliyuncs.com',
      'oidc:iss': guardedInFull(`${prop}.issuer`, props.issuer, ISSUER),
      'oidc:sub': `system:serviceaccount:${namespace}:${name}`,
    },
  );
}

/** The role reads the options later, and a loop may have changed the caller's object by then. */
function copyOf<T>(options: T, keys: readonly string[]): T {
  if (!isRecord(options)) return options;
  // A spread alone would drop a limit that is a getter of a class, or inherited.
  const limits = keys.filter((key) => key in options).map((key) => [key, options[key]]);
  return { ...options, ...Object.fromEntries(limits) };
}

/** A caller that may assume a `Role`, and so gets all its access. */
export class Trust {
  /** A service of Alibaba Cloud, such as `fc.aliyuncs.com` for Function Compute or `ecs.aliyuncs.com`. */
  public static service(name: string): Trust {
    return new Trust((prop) => statement({ Service: [guardedInFull(prop, name, SERVICE)] }));
  }

  /** Another account, or one of its users or roles. */
  public static account(accountId: string, options: TrustedAccountOptions = {}): Trust {
    const given = copyOf(options, ACCOUNT_KEYS);
    return new Trust((prop) => accountStatement(prop, accountId, given));
  }

  /** The pods of an ACK cluster that run as one service account. */
  public static serviceAccount(props: TrustedServiceAccount): Trust {
    const given = copyOf(props, SERVICE_ACCOUNT_KEYS);
    return new Trust((prop) => serviceAccountStatement(prop, given));
  }

  /**
   * The role calls this, so that an error can name the role and the place in its list.
   * @internal
   */
  public readonly _statement: (prop: string) => object;

  private constructor(make: (prop: string) => object) {
    this._statement = make;
  }
}

function checkTrust(prop: string, trust: unknown): string {
  if (isRecord(trust) && typeof trust._statement === 'function') {
    return JSON.stringify(trust._statement(prop));
  }
  return refuse(
    prop,
    trust,
    'is not a Trust',
    'Use Trust.service(name), .account(id) or .serviceAccount({ ... }).',
  );
}

/** The trust policy for the prop `assumedBy`. */
export function trustDocument(role: Construct, assumedBy: unknown): string {
  const statements = [...new Set(checkList('assumedBy', assumedBy, 'trusts', checkTrust))];
  // A token's number depends on the order of the program, and our output must not.
  const templateOf = (text: string): string => peekAt(TerraformStack.of(role), text).template ?? text;
  statements.sort((a, b) => compareText(templateOf(a), templateOf(b)));
  return `{"Version":"1","Statement":[${statements.join(',')}]}`;
}
