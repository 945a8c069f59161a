// The RAM users, groups and roles that an app makes.
import { ITerraformDependable, TerraformProvider, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { freeId } from './grant-options';
import { checkName, labelOf } from './names';
import { guardedResource } from './protection';
import { NamedResource } from './resource';
import { Trust, trustDocument } from './trust';
import { IPrincipal, PRINCIPAL_NAME, PrincipalKind } from '../ram/principal';
import { building } from '../terraform/declaration';
import { checkPrincipal } from '../terraform/props';
import { checkProvider } from '../terraform/providers';
import { checkSameAccount, siteOf } from '../terraform/same-account';
import { checkKeys, refuse, withErrorPrefix } from '../util/input';

/** Props of `User`. */
export interface UserProps {
  /** 1 to 64 letters, digits, `.`, `-` or `_`. A new name makes a new user, which has none of the old one's keys. */
  readonly name: string;
  /**
   * An aliased provider of the same stack, for another account. Its grants use it too.
   * @default - the stack's default alicloud provider
   */
  readonly provider?: TerraformProvider;
}

/** Props of `Group`. */
export interface GroupProps {
  /** 1 to 64 letters, digits, `.`, `-` or `_`. A new name makes a new group. */
  readonly name: string;
  /**
   * Users to add. The group keeps the members that something else has added.
   * @default - none
   */
  readonly members?: IPrincipal[];
  /**
   * An aliased provider of the same stack, for another account. Its grants use it too.
   * @default - the stack's default alicloud provider
   */
  readonly provider?: TerraformProvider;
}

/** Props of `Role`. */
export interface RoleProps {
  /** 1 to 64 letters, digits, `.` or `-`. A new name makes a new role. */
  readonly name: string;
  /** Who may assume it. */
  readonly assumedBy: Trust[];
  /**
   * An aliased provider of the same stack, for another account. Its grants use it too.
   * @default - the stack's default alicloud provider
   */
  readonly provider?: TerraformProvider;
}

// Every provider that we accept has these. For a role, `role_name` came only with 1.252.0.
const NAME_ATTRIBUTE = { user: 'name', group: 'group_name', role: 'name' };
const KEYS = {
  user: ['name', 'provider'],
  group: ['name', 'members', 'provider'],
  role: ['name', 'assumedBy', 'provider'],
};

abstract class PrincipalBase extends Construct implements IPrincipal, ITerraformDependable {
  /** `user`, `group` or `role`. */
  public readonly kind: string;
  /** @internal */
  public readonly _label: string;
  /** @internal */
  protected readonly _named: NamedResource;

  protected constructor(
    scope: Construct,
    id: string,
    kind: PrincipalKind,
    props: UserProps & Partial<RoleProps>,
  ) {
    super(scope, id);
    this.kind = kind;
    [this._named, this._label] = building(this, () => {
      checkKeys('props', props, KEYS[kind]);
      const { name, label } = checkName(this, props.name, PRINCIPAL_NAME[kind]);
      const resource = guardedResource(this, {
        type: `alicloud_ram_${kind}`,
        label: `${kind} ${label}`,
        provider: checkProvider(this, props.provider),
        attributes: {
          [NAME_ATTRIBUTE[kind]]: name,
          document: kind === 'role' ? trustDocument(this, props.assumedBy) : undefined,
        },
      });
      return [resource, label] as const;
    });
  }

  /** Its name in RAM, as a token. A resource that uses it waits until it exists. */
  public get name(): string {
    return this._named.reference(NAME_ATTRIBUTE[this.kind as PrincipalKind]);
  }

  /** Its Terraform resource, for `importFrom`, `moveFromId` and `addOverride`. */
  public get resource(): TerraformResource {
    return this._named;
  }

  /** For `dependsOn` only. */
  public get fqn(): string {
    return this._named.fqn;
  }
}

/** A RAM user. It gets no AccessKey here, since Terraform would keep the secret in its state. */
export class User extends PrincipalBase {
  /** The type of its resource, for CDKTF's test matchers. */
  public static readonly tfResourceType: string = 'alicloud_ram_user';

  constructor(scope: Construct, id: string, props: UserProps) {
    super(scope, id, 'user', props);
  }
}

/** A RAM user group. Its members have all its access. */
export class Group extends PrincipalBase {
  /** The type of its resource, for CDKTF's test matchers. */
  public static readonly tfResourceType: string = 'alicloud_ram_group';

  /** Each member as it was given, a `User` or a name, by its label in lower case. */
  private readonly members: Map<string, User | string> = new Map();

  constructor(scope: Construct, id: string, props: GroupProps) {
    super(scope, id, 'group', props);
    const additions = building(this, () => {
      const { members = [] } = props;
      if (!Array.isArray(members)) refuse('members', members, 'is not a list', 'Pass a list of users.');
      return Array.from(members, (member, index) => this.checkMember(`members[${index}]`, member));
    });
    building(this, () => additions.forEach((add) => add()));
  }

  /** Adds a `User` or a `Principal.user`. For a `User`, the membership stands in that user's stack. */
  public addMember(user: IPrincipal): void {
    withErrorPrefix(`${this.node.path}: addMember`, () => this.checkMember('the member', user)());
  }

  /** Checks a member, and gives the step that adds it. */
  private checkMember(prop: string, member: IPrincipal): () => void {
    const { kind, name } = checkPrincipal(prop, member);
    if (kind !== 'user') {
      const given = Construct.isConstruct(member) ? member.node.path : name;
      refuse(
        prop,
        given,
        `is a ${kind}, and a RAM group holds only users`,
        'Pass a User or Principal.user(name).',
      );
    }
    const user = siteOf(member) && (member as User);
    const label = user?._label ?? labelOf(this, prop, name, PRINCIPAL_NAME.user);
    const earlier = this.members.get(label.toLowerCase());
    if (earlier === (user ?? name)) return () => undefined;
    if (earlier) {
      refuse(prop, label, 'is a member already, under another construct or token', 'Keep one of the two.');
    }
    this.members.set(label.toLowerCase(), user ?? name);
    // RAM deletes a user only after it has left its groups, so one apply has to do both.
    const owner = user ?? this;
    const spec = {
      // `alicloud_ram_group_membership` would remove the members that something else has added.
      type: 'alicloud_ram_user_group_attachment',
      label: `member ${label} of ${this._label}`,
      provider: owner.resource.provider,
      attributes: { group_name: this.name, user_name: name },
    };
    return () => {
      const membership = new NamedResource(owner, spec, freeId(owner, 'Membership'));
      checkSameAccount(membership, siteOf(this), siteOf(owner));
    };
  }
}

/** A RAM role, which a service, a pod or another account assumes. */
export class Role extends PrincipalBase {
  /** The type of its resource, for CDKTF's test matchers. */
  public static readonly tfResourceType: string = 'alicloud_ram_role';

  constructor(scope: Construct, id: string, props: RoleProps) {
    super(scope, id, 'role', props);
  }

  /** Its ARN, as a token. Those who assume the role need it. */
  public get arn(): string {
    return this._named.reference('arn');
  }
}
