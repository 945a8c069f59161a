// RAM renames a user in place, and its policies and groups stay with it.
import { withStaying } from './transitions';
import { Doubt } from '../../evaluator/doubt';
import { identityKey } from '../../evaluator/identity';
import { all, maybe, Truth } from '../../evaluator/truth';
import { displayText } from '../../evaluator/unknown-labels';
import { groupBy } from '../../util/collections';
import { AttachmentFact, attachmentKey, Facts, linkKey, MadeFact, MembershipFact, Rename } from '../facts';

/** How to read and set the user of a link. */
interface LinkKind<T> {
  readonly keyOf: (link: T) => string;
  readonly userOf: (link: T) => string;
  readonly withUser: (link: T, name: string) => T;
}

const userKey = (name: string, account: string): string => identityKey({ kind: 'user', name, account });

const ATTACHMENTS: LinkKind<AttachmentFact> = {
  keyOf: attachmentKey,
  userOf: ({ principal }) => identityKey(principal),
  withUser: (link, name) => ({ ...link, principal: { ...link.principal, name } }),
};

const MEMBERSHIPS: LinkKind<MembershipFact> = {
  keyOf: linkKey,
  userOf: ({ user, account }) => userKey(user, account),
  withUser: (link, user) => ({ ...link, user }),
};

const usersOf = ({ made }: Facts): MadeFact[] => made.filter(({ kind }) => kind === 'user');

const addressesOf = ({ address, place }: MadeFact): readonly string[] => place?.addresses ?? [address];

/** Without a `moved` block, Terraform moves a resource to and from `[0]` as it gains or loses `count`. */
const withOtherCount = (address: string): string =>
  address.endsWith('[0]') ? address.slice(0, -'[0]'.length) : `${address}[0]`;

const mayBeInOneStack = (a: MadeFact, b: MadeFact): boolean =>
  !a.place?.stack || !b.place?.stack || a.place.stack === b.place.stack;

/** The users whose resource stays and gets another name. */
function renamesBetween(before: Facts, after: Facts): Rename[] {
  const earlier = groupBy(usersOf(before), (one) => addressesOf(one)[0]);
  const claims = usersOf(after).flatMap((next) => {
    const addresses = addressesOf(next);
    // A move is not made if its target exists already.
    const found = [...addresses, withOtherCount(addresses[0])].map((address) =>
      (earlier.get(address) ?? []).filter(
        (old) => old.account === next.account && mayBeInOneStack(old, next),
      ),
    );
    const index = found.findIndex((olds) => olds.length > 0);
    return (found[index] ?? []).map((old) => ({ old, next, isMove: index > 0 && index < addresses.length }));
  });
  const renames = [...groupBy(claims, ({ old }) => old)].flatMap(([old, same]) => {
    const successors = same.some(({ isMove }) => isMove) ? same.filter(({ isMove }) => isMove) : same;
    return successors.some(({ next }) => next.name === old.name)
      ? []
      : successors.map(({ next }) => ({ from: old.name, to: next.name, account: old.account }));
  });
  return [...renames, ...after.renames];
}

/** Makes a link uncertain. Links with the same `outcome` all exist, or none does. */
function uncertain<T extends { exists: Truth }>(link: T, { from, to }: Rename, outcome: string): T {
  const reason = Doubt.of('reusedName', displayText(from), displayText(to));
  return { ...link, exists: all([link.exists, maybe(`after a rename ${outcome}`, reason)]) };
}

export class RenamedUsers {
  private readonly renames: ReadonlyMap<string, Rename>;
  /** The old names that another resource takes. */
  private readonly reused: ReadonlySet<string>;

  constructor(
    private readonly before: Facts,
    after: Facts,
  ) {
    this.renames = new Map(renamesBetween(before, after).map((one) => [userKey(one.from, one.account), one]));
    this.reused = new Set(
      usersOf(after)
        .map(identityKey)
        .filter((key) => this.renames.has(key)),
    );
  }

  /** The new side, with each link on the user that it ends up on. */
  public applyTo(after: Facts): Facts {
    if (this.renames.size === 0) return after;
    const { attachments, memberships } = this.before;
    const renamed = {
      ...after,
      attachments: this.following(ATTACHMENTS, attachments, after.attachments),
      memberships: [
        ...this.following(MEMBERSHIPS, memberships, after.memberships),
        ...this.stranded(MEMBERSHIPS, memberships, after.memberships),
      ],
    };
    return withStaying(this.before, renamed, this.stranded(ATTACHMENTS, attachments, after.attachments));
  }

  /**
   * An attachment or a membership follows its user to the new name. If another user takes the old name, Terraform
   * does not notice that the link has gone with the first user.
   */
  private following<T extends { exists: Truth }>(
    kind: LinkKind<T>,
    old: readonly T[],
    links: readonly T[],
  ): T[] {
    const existing = new Set(old.map(kind.keyOf));
    return links.flatMap((link) => {
      const rename = this.renames.get(kind.userOf(link));
      if (!rename) return [link];
      const moved = kind.withUser(link, rename.to);
      if (!this.reused.has(kind.userOf(link))) return [moved];
      return existing.has(kind.keyOf(link))
        ? [uncertain(link, rename, kind.userOf(link)), moved]
        : [link, moved].map((one) => uncertain(one, rename, kind.keyOf(one)));
    });
  }

  /** Terraform may remove a link from the user that takes the old name, and not from the one that has it. */
  private stranded<T extends { exists: Truth }>(
    kind: LinkKind<T>,
    old: readonly T[],
    links: readonly T[],
  ): T[] {
    const kept = new Set(links.map(kind.keyOf));
    return old
      .filter((link) => this.reused.has(kind.userOf(link)) && !kept.has(kind.keyOf(link)))
      .map((link) => {
        const rename = this.renames.get(kind.userOf(link))!;
        return uncertain(kind.withUser(link, rename.to), rename, kind.keyOf(link));
      });
  }
}
