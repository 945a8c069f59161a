// RAM renames a user in place, and its policies and groups stay with it.
import { withStaying } from './transitions';
import { Doubt } from '../../evaluator/doubt';
import { identityKey } from '../../evaluator/identity';
import { all, maybe, Truth } from '../../evaluator/truth';
import { displayText } from '../../evaluator/unknown-labels';
import { AttachmentFact, attachmentKey, Facts, linkKey, MadeFact, MembershipFact, Rename } from '../facts';
import { successorsOf } from '../resources/successors';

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

/** The users whose resource stays and gets another name. */
function renamesBetween(before: Facts, after: Facts): Rename[] {
  const successors = successorsOf(
    usersOf(before),
    usersOf(after),
    (old, next) => old.account === next.account,
  );
  const renames = [...successors]
    .filter(([old, later]) => later.every(({ name }) => name !== old.name))
    .flatMap(([old, later]) => later.map(({ name }) => ({ from: old.name, to: name, account: old.account })));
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
