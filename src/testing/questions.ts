// What `StackAccess` takes and gives.
import { Operation } from '../datahub/operation';
import { OperationScope } from '../grants/operations';

/** The three answers to a question about access. */
export enum AccessAnswer {
  /** RAM allows it, whatever the question leaves open. */
  ALLOWED = 'ALLOWED',
  /** RAM refuses it, whatever the question leaves open. */
  DENIED = 'DENIED',
  /** It turns on something that neither the question nor the stack fixes. */
  DEPENDS = 'DEPENDS',
}

/** One call to DataHub. Names may be tokens, but not patterns. */
export interface AccessRequest {
  /** The call. */
  readonly operation: Operation;
  /**
   * The project.
   * @default - an error, if the operation has one
   */
  readonly project?: string;
  /**
   * The topic.
   * @default - an error, if the operation has one
   */
  readonly topic?: string;
  /**
   * The subscription's id, or the name of a `Subscription`.
   * @default - an error, if the operation has one
   */
  readonly subscriptionId?: string;
  /**
   * The project's region.
   * @default - as for a grant
   */
  readonly region?: string;
  /**
   * The account that owns the project.
   * @default - the account in `DataHubDefaults`, or else left open
   */
  readonly accountId?: string;
  /**
   * The caller's IPv4 address.
   * @default - left open
   */
  readonly sourceIp?: string;
  /**
   * The time of the call, in ISO 8601 with a zone.
   * @default - left open
   */
  readonly time?: string;
  /**
   * Whether the call uses HTTPS.
   * @default - left open
   */
  readonly https?: boolean;
  /**
   * Whether the caller signed in with MFA.
   * @default - left open
   */
  readonly mfa?: boolean;
}

/** An answer, and the reason for it. */
export interface AccessDecision {
  /** Allowed, denied, or neither for certain. */
  readonly answer: AccessAnswer;
  /** What the answer turns on, if it is `DEPENDS`. */
  readonly dependsOn: string[];
  /** The construct paths of the grants that decide it, and the addresses of any other policies that do. */
  readonly decidedBy: string[];
  /** The same, for people. */
  readonly explanation: string;
}

/** Something that a principal may be able to do. */
export interface ExpectedAccess extends OperationScope {
  /**
   * The region, or `'*'`.
   * @default - as for a grant
   */
  readonly region?: string;
}

/** Facts that the stack alone does not give. Each one settles a kind of doubt. */
export interface StackAccessOptions {
  /**
   * Files with what the stack lacks: a saved reply of GetPolicy or GetRole, or an export of the account.
   * @default - none
   */
  readonly withFiles?: string[];
  /**
   * The same as `withFiles`, and added to them.
   * @default - none
   * @deprecated Use `withFiles`, because `with` is a reserved word in Python.
   */
  readonly with?: string[];
  /**
   * System policies, modules (`module.vpc`) and resources that have no bearing on access.
   * @default - none
   */
  readonly unrelated?: string[];
  /**
   * The values of Terraform variables, by their names.
   * @default - a variable may have any value
   */
  readonly vars?: { [name: string]: any };
}

/** What a snapshot has. */
export interface SnapshotOptions {
  /**
   * Leaves out what neither reaches DataHub nor leads there, as `--only-datahub` does.
   * @default false
   */
  readonly onlyDatahub?: boolean;
}
