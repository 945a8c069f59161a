// RAM renames a user in place, and its policies and groups stay with it.
import { withStaying } from './transitions';
import { Doubt } from '../../evaluator/doubt';
import { identityKey } from '../../evaluator/identity';
import { displayText } from '../../evaluator/unknown-labels';
import { Facts, Link, linkKey, MadeFact, onlyIf, Rename, withPrincipal } from '../facts';
import { successorsOf } from '../resources/successors';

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

/** Links with the same `outcome` all exist, or none does. */
function uncertain<T extends Link>(link: T, { from, to }: Rename, outcome: string): T {
  return onlyIf(
    link,
    `after a rename ${outcome}`,
    Doubt.of('reusedName', displayText(from), displayText(to)),
  );
}

const userOf = ({ principal }: Link): string => identityKey(principal);

export class RenamedUsers {
  private readonly renames: ReadonlyMap<string, Rename>;
  /** The old names that another resource takes. */
  private readonly reused: ReadonlySet<string>;

  constructor(
    private readonly before: Facts,
    after: Facts,
  ) {
    const oldUser = ({ from, account }: Rename): string => identityKey({ kind: 'user', name: from, account });
    this.renames = new Map(renamesBetween(before, after).map((one) => [oldUser(one), one]));
    const users = usersOf(after).map(identityKey);
    this.reused = new Set(users.filter((key) => this.renames.has(key)));
  }

  /** The new side, with each link on the user that it ends up on. */
  public applyTo(after: Facts): Facts {
    if (this.renames.size === 0) return after;
    const { attachments, memberships } = this.before;
    const renamed = {
      ...after,
      attachments: this.following(attachments, after.attachments),
      memberships: [
        ...this.following(memberships, after.memberships),
        ...this.stranded(memberships, after.memberships),
      ],
    };
    return withStaying(this.before, renamed, this.stranded(attachments, after.attachments));
  }

  /**
   * An attachment or a membership follows its user to the new name. If another user takes the old name, Terraform
   * does not notice that the link has gone with the first user.
   */
  private following<T extends Link>(old: readonly T[], links: readonly T[]): T[] {
    const existing = new Set(old.map(linkKey));
    return links.flatMap((link) => {
      const rename = this.renames.get(userOf(link));
      if (!rename) return [link];
      const moved = withPrincipal(link, rename.to);
      if (!this.reused.has(userOf(link))) return [moved];
      return existing.has(linkKey(link))
        ? [uncertain(link, rename, userOf(link)), moved]
        : [link, moved].map((one) => uncertain(one, rename, linkKey(one)));
    });
  }

  /** Terraform may remove a link from the user that takes the old name, and not from the one that has it. */
  private stranded<T extends Link>(old: readonly T[], links: readonly T[]): T[] {
    const kept = new Set(links.map(linkKey));
    return old
      .filter((link) => this.reused.has(userOf(link)) && !kept.has(linkKey(link)))
      .map((link) => {
        const rename = this.renames.get(userOf(link))!;
        return uncertain(withPrincipal(link, rename.to), rename, linkKey(link));
      });
  }
}
