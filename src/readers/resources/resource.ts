// What every reader of Terraform files gives: a list of resources.
import { mayAttachAnything, READ_TYPES } from './resource-types';
import { InputKind } from '../../evaluator/model';
import { Truth } from '../../evaluator/truth';
import { fingerprint } from '../../evaluator/unknown-labels';
import { UnreadPart } from '../../evaluator/unrelated';
import { Block, Facts, PlaceInStack } from '../facts';

/** A resource of RAM, whether from a configuration, a plan or a state. */
export interface Resource extends Block {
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
  /** The plan deletes it, perhaps to make it again. */
  readonly isDestroyed?: boolean;
  /** The plan creates it. */
  readonly isNew?: boolean;
  /** Its principal's name is unknown, and only its references say that it is the same as another. */
  readonly guessedName?: boolean;
  /** Attributes that it sets and that we do not know. They may limit what it does. */
  readonly unknownAttributes?: readonly string[];
}

export interface Resources extends Partial<Facts> {
  readonly kind: InputKind;
  readonly unread: readonly UnreadPart[];
  readonly resources: readonly Resource[];
  /** These are in RAM now, as in a state. Otherwise they are what Terraform will aim for. */
  readonly isActual?: boolean;
  /** What a plan deletes or changes, as it was before. */
  readonly replaced: readonly Resource[];
  /** A `count` may choose between two policies of one name. */
  readonly choosesTexts?: boolean;
}

export function unreadResource(address: string, type: string, content: unknown): UnreadPart {
  const mayAttach = mayAttachAnything(type);
  return { address, type, problem: 'is not read', fingerprint: fingerprint([type, content]), mayAttach };
}

/** What stands for the attributes of a resource that we do not know, if it has any. */
export function unreadAttributes({ address, type, attributes }: Block, unknown: object): UnreadPart[] {
  const names = Object.keys(unknown);
  if (names.length === 0) return [];
  // These say which policy, principal or link the resource is.
  const own = READ_TYPES.get(type)!.filter((name) => /names?$/.test(name));
  const part = unreadResource(address, `attribute of ${type}`, [
    unknown,
    own.map((name) => attributes[name]),
  ]);
  return [{ ...part, mayAttach: false, problem: `sets ${names.join(', ')}, which is not read` }];
}
