import { isRecord, refuse } from '../util/input';
import { ValueRule } from '../util/value-rule';

/** A RAM user, group or role: a `Principal`, or a `User`, `Group` or `Role`. */
export interface IPrincipal {
  /** `user`, `group` or `role`. */
  readonly kind: string;
  /** The name in RAM, which may be a token. */
  readonly name: string;
}

/** A RAM user, group or role by its name: one that exists already, or that a generated binding creates. */
export class Principal implements IPrincipal {
  /** A RAM user. Pass its `name`, not its numeric `id`. */
  public static user(name: string): Principal {
    return new Principal('user', name);
  }

  /** A RAM user group. */
  public static group(name: string): Principal {
    return new Principal('group', name);
  }

  /** A RAM role. Pass its `name`, not its `arn`. */
  public static role(name: string): Principal {
    return new Principal('role', name);
  }

  /** `user`, `group` or `role`. */
  public readonly kind: string;
  /** The name in RAM, which may be a token. */
  public readonly name: string;

  private constructor(kind: PrincipalKind, name: string) {
    this.kind = kind;
    this.name = name;
  }
}

export const PRINCIPAL_KINDS = ['user', 'group', 'role'] as const;
export type PrincipalKind = (typeof PRINCIPAL_KINDS)[number];

export interface PrincipalName {
  readonly kind: PrincipalKind;
  readonly name: string;
}

/**
 * The name in Resource Manager's "alice@alias.onaliyun.com" or "etl@role.alias.onaliyunservice.com". RAM once
 * allowed "@" in a name, so only the last one starts the domain.
 */
export function withoutDomain(qualifiedName: string): string {
  return qualifiedName.replace(/@[^@]*$/, '');
}

function nameRule(kind: PrincipalKind, characters: string, listed: string): ValueRule {
  return {
    what: `a RAM ${kind} name`,
    fix: `Use 1 to 64 letters, digits, ${listed}.`,
    legal: new RegExp(`^[${characters}]{1,64}$`),
    fragment: new RegExp(`^[${characters}]*$`),
    maxBytes: 64,
  };
}

export const PRINCIPAL_NAME: Record<PrincipalKind, ValueRule> = {
  user: nameRule('user', 'A-Za-z0-9._-', '".", "-" or "_"'),
  group: nameRule('group', 'A-Za-z0-9._-', '".", "-" or "_"'),
  role: nameRule('role', 'A-Za-z0-9.-', '"." or "-"'),
};

/** Goes by shape, since an app can hold two copies of this library and `instanceof` knows only one. */
export function kindOf(prop: string, principal: unknown): PrincipalKind {
  const kind = isRecord(principal) ? principal.kind : undefined;
  if (kind === 'user' || kind === 'group' || kind === 'role') return kind;
  return refuse(
    prop,
    principal,
    'is not a principal',
    'Use Principal.user(name), .group(name) or .role(name), or a User, Group or Role.',
  );
}
