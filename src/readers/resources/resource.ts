// What every reader of Terraform files gives: a list of resources.
import { isUnreadType, mayAttachAnything } from './resource-types';
import { textOf } from './values';
import { DeletedStream, InputDetails } from '../../evaluator/model';
import { Truth } from '../../evaluator/truth';
import { fingerprint } from '../../evaluator/unknown-labels';
import { isNamedBy, UnreadPart } from '../../evaluator/unrelated';
import { Move } from '../../terraform-rules/addresses';
import { Site, SiteJoin } from '../accounts/site';

export interface PlaceInStack {
  /** The name that the stack gives itself. It is empty for a single file that has none. */
  readonly stack: string;
  /** The address within the stack, and then those that it has moved from. */
  readonly addresses: readonly string[];
}

/** One instance of a Terraform resource, whether from a configuration, a plan or a state. */
export interface Resource {
  readonly address: string;
  readonly type: string;
  /** Values may hold unknowns. */
  readonly attributes: Readonly<Record<string, unknown>>;
  /** The address of the policy that an attachment refers to, where the source shows it. */
  readonly policyAddress?: string;
  readonly account: string;
  readonly exists: Truth;
  /** It is imported, so it existed before the configuration did. */
  readonly adopted?: boolean;
  readonly stack?: string;
  readonly place?: PlaceInStack;
  /** For a role of a stack, the unknown that stands for its ARN. */
  readonly arn?: string;
  /** Terraform ignores changes of its document, so RAM may hold another. */
  readonly ignoresText?: boolean;
  /** Its `count` may choose between two policies of one name. */
  readonly choosesText?: boolean;
  /** The plan deletes it, perhaps to make it again. */
  readonly isDestroyed?: boolean;
  /** The plan creates it. */
  readonly isNew?: boolean;
  /** Its principal's name is unknown, and only its references say that it is the same as another. */
  readonly guessedName?: boolean;
  /** Attributes that it sets and that we do not know. They may limit what it does. */
  readonly unknownAttributes?: readonly string[];
}

/** A topic or a subscription. */
export interface StreamFact extends Pick<Resource, 'address' | 'type' | 'attributes' | 'exists'> {
  readonly place: PlaceInStack;
  readonly lifecycle?: unknown;
}

/** What only Terraform's files tell, and mostly only the stacks of an app. */
export interface AppDetails extends Pick<
  InputDetails,
  'variables' | 'subscriptionNames' | 'hiddenByDeclarations' | 'unrelated' | 'doubts'
> {
  readonly stacks: readonly string[];
  /** As `NAME`, and as `STACK:NAME`. */
  readonly declaredVariables: readonly string[];
  readonly sites: readonly Site[];
  readonly joins: readonly SiteJoin[];
  readonly streams: readonly StreamFact[];
  /** What `removed` blocks take out of the state, and leave in place. */
  readonly forgotten: readonly PlaceInStack[];
  readonly plannedDeletions: readonly DeletedStream[];
}

export const NO_APP: AppDetails = {
  variables: [],
  subscriptionNames: [],
  hiddenByDeclarations: [],
  unrelated: [],
  doubts: [],
  stacks: [],
  declaredVariables: [],
  sites: [],
  joins: [],
  streams: [],
  forgotten: [],
  plannedDeletions: [],
};

export interface Resources
  extends AppDetails, Pick<InputDetails, 'kind' | 'unread' | 'credentials' | 'notes'> {
  readonly resources: readonly Resource[];
  /** These are in RAM now, as in a state. Otherwise they are what Terraform will aim for. */
  readonly isActual: boolean;
  /** What a plan deletes or changes, as it was before. */
  readonly replaced: readonly Resource[];
}

/** Something that can change while `cdktf.out` stays the same. */
export interface OutsideSource {
  readonly kind: 'variable' | 'sensitive variable' | 'data source' | 'function' | 'module';
  readonly stack: string;
  /** As `--unrelated` takes it: `var.env`, `data.TYPE.NAME`, `file()` or `module.NAME`. */
  readonly name: string;
}

export interface ReadOptions {
  /** The values of Terraform variables, as `-var` takes them. A key is `NAME`, or `STACK:NAME`. */
  readonly variables?: ReadonlyMap<string, string>;
  /** Those of the values that a declaration gives, with their JSON types. */
  readonly declaredValues?: ReadonlyMap<string, unknown>;
  /** Says which values from outside the files to read as if they had changed. */
  readonly hasChanged?: (source: OutsideSource) => boolean;
  /** The variables whose declared value differs between the two sides of a comparison. */
  readonly changedVariables?: readonly string[];
  /** Differs between the two sides of a comparison, so that what comes from a file never counts as unchanged. */
  readonly side?: 'old' | 'new';
  /** The stacks on the other side of a comparison, if it has stacks. */
  readonly otherSide?: ReadonlyMap<string, unknown>;
  /** The only stacks to read. Their references into the others are still followed. */
  readonly stacks?: readonly string[];
  /** A stack with nothing in the scope of `--only-datahub` is as good as absent. */
  readonly skipsUnrelatedStacks?: boolean;
  /** A `Subscription` has an unknown id in place of its name, as an input with real ids needs. */
  readonly subscriptionsById?: boolean;
  /** The account of the export that the stacks are compared with. */
  readonly accountId?: string;
  /** The moves that the old side of this stack has made. */
  readonly earlierMoves?: readonly Move[];
  /**
   * Reads as the first release of snapshot format 1 did, to check a file that it wrote: keys count, parameters are
   * not read, and no `count` chooses a policy's text. A provider without credentials gets the key that the file knows by `keyMark`.
   */
  readonly asStored?: { readonly keyMark?: string };
  /** What the user declares to have no bearing on access. */
  readonly unrelated?: readonly string[];
}

export function unreadResource(address: string, type: string, content: unknown): UnreadPart {
  const mayAttach = mayAttachAnything(type);
  const inputs = isUnreadType(type) ? textOf(content) : undefined;
  return {
    address,
    type,
    problem: 'is not read',
    fingerprint: fingerprint([type, content]),
    mayAttach,
    inputs,
  };
}

/** `known` are the attributes that say which resource it is. */
export function withUnknownAttributes(
  address: string,
  type: string,
  unknown: object,
  known: unknown,
): UnreadPart {
  return {
    ...unreadResource(address, `attribute of ${type}`, [unknown, known]),
    mayAttach: false,
    problem: `sets ${Object.keys(unknown).join(', ')}, which is not read`,
  };
}

export const isDeclaredUnrelated = (address: string, { unrelated = [] }: ReadOptions): boolean =>
  unrelated.some((name) => isNamedBy(address, name));
