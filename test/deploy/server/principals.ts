// RAM's calls on users, groups, roles and group memberships.
import { must } from './api-error';

export const ACCOUNT_ID = '1234567890123456';
export const KINDS = ['User', 'Group', 'Role'];

export interface StoredPrincipal {
  /** As RAM's replies show it, such as `{ UserId, UserName }`. */
  fields: Record<string, unknown>;
  /** The names of its policies. */
  policies: Set<string>;
  /** The groups of a user. */
  groups: Set<StoredPrincipal>;
  /** Whether somebody has made an AccessKey for a user. */
  hasAccessKey?: boolean;
}

const SETTINGS = {
  User: ['DisplayName', 'MobilePhone', 'Email', 'Comments'],
  Group: ['Comments'],
  Role: ['AssumeRolePolicyDocument', 'Description', 'MaxSessionDuration'],
};

function settingsOf(kind, call, prefix = '') {
  const given = SETTINGS[kind].filter((name) => prefix + name in call);
  return Object.fromEntries(
    given.map((name) => [name, name === 'MaxSessionDuration' ? +call[prefix + name] : call[prefix + name]]),
  );
}

/** The principals that exist, by keys such as `User/alice`. */
export class Principals extends Map<string, StoredPrincipal> {
  accountId = ACCOUNT_ID;
  private made = 0;

  create(kind, name, settings = {}) {
    must(!this.has(`${kind}/${name}`), 409, `EntityAlreadyExists.${kind}`);
    const fields = {
      [`${kind}Id`]: String(200000000000000 + this.made++),
      [`${kind}Name`]: name,
      ...(kind === 'Role' && { Arn: `acs:ram::${this.accountId}:role/${name.toLowerCase()}` }),
      ...settings,
    };
    this.set(`${kind}/${name}`, { fields, policies: new Set(), groups: new Set() });
    return fields;
  }

  /** The principal of one kind that a call names. */
  named(kind, call) {
    const found = this.get(`${kind}/${call[`${kind}Name`]}`);
    must(found, 404, `EntityNotExist.${kind}`);
    return found!;
  }

  ofKind(kind) {
    return [...this].filter(([key]) => key.startsWith(`${kind}/`)).map(([, principal]) => principal);
  }

  membersOf(group: StoredPrincipal) {
    return this.ofKind('User').filter((user) => user.groups.has(group));
  }

  actions() {
    const list = (kind, found: StoredPrincipal[]) => ({
      IsTruncated: false,
      [`${kind}s`]: { [kind]: found.map(({ fields }) => fields) },
    });
    const byKind = KINDS.map((kind) => ({
      [`Create${kind}`]: (call) => ({
        [kind]: this.create(kind, call[`${kind}Name`], settingsOf(kind, call)),
      }),
      [`Get${kind}`]: (call) => ({ [kind]: this.named(kind, call).fields }),
      [`List${kind}s`]: () => list(kind, this.ofKind(kind)),
      [`Update${kind}`]: (call) => this.update(kind, call),
      [`Delete${kind}`]: (call) => this.remove(kind, call),
    }));
    return Object.assign({}, ...byKind, {
      AddUserToGroup: (call) => {
        const [{ groups }, group] = [this.named('User', call), this.named('Group', call)];
        must(!groups.has(group), 409, 'EntityAlreadyExists.User.Group');
        groups.add(group);
      },
      RemoveUserFromGroup: (call) =>
        must(
          this.named('User', call).groups.delete(this.named('Group', call)),
          404,
          'EntityNotExist.User.Group',
        ),
      ListUsersForGroup: (call) => list('User', this.membersOf(this.named('Group', call))),
      ListGroupsForUser: (call) => list('Group', [...this.named('User', call).groups]),
    });
  }

  /** A principal that gets a new name keeps its id, its policies and its groups. */
  private update(kind, call) {
    const principal = this.named(kind, call);
    const [from, to = from] = [call[`${kind}Name`], call[`New${kind}Name`]];
    must(to === from || !this.has(`${kind}/${to}`), 409, `EntityAlreadyExists.${kind}`);
    Object.assign(principal.fields, settingsOf(kind, call, 'New'), { [`${kind}Name`]: to });
    this.delete(`${kind}/${from}`);
    this.set(`${kind}/${to}`, principal);
    return { [kind]: principal.fields };
  }

  private remove(kind, call) {
    const principal = this.named(kind, call);
    must(principal.policies.size === 0, 409, `DeleteConflict.${kind}.Policy`);
    must(!principal.hasAccessKey, 409, 'DeleteConflict.User.AccessKey');
    must(principal.groups.size === 0, 409, 'DeleteConflict.User.Group');
    must(this.membersOf(principal).length === 0, 409, 'DeleteConflict.Group.User');
    this.delete(`${kind}/${call[`${kind}Name`]}`);
  }
}
