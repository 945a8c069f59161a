// The options of the grant methods, and where the grant that a method makes stands.
import { ITerraformDependable } from 'cdktf';
import { Construct } from 'constructs';
import { Location } from './location';
import { Conditions, NetworkConditions } from '../grants/conditions';
import { RegionalProps } from '../grants/grant';
import { IPrincipal, kindOf } from '../ram/principal';
import { hasToken } from '../terraform/props';
import { checkSameAccount, siteOf } from '../terraform/same-account';
import { checkKeys, prefixError } from '../util/input';

/** Options of the methods that allow. */
export interface GrantOptions {
  /**
   * What a request must meet.
   * @default - none
   */
  readonly conditions?: Conditions;
  /**
   * Resources, data sources, modules or grants that must exist first.
   * @default - none but the principal, if it is a `User`, `Group` or `Role`
   */
  readonly dependsOn?: ITerraformDependable[];
}

/** Options of the methods that deny. */
export interface DenyOptions {
  /**
   * Spares the requests that meet all of this.
   * @default - the Deny always applies
   */
  readonly unless?: NetworkConditions;
  /**
   * Resources, data sources, modules or grants that must exist first.
   * @default - none but the principal, if it is a `User`, `Group` or `Role`
   */
  readonly dependsOn?: ITerraformDependable[];
}

const OPTION_KEYS = { grant: ['conditions', 'dependsOn'], deny: ['unless', 'dependsOn'] };

/** An id that no child of `scope` has yet. It shows in errors, and in no address. */
export function freeId(scope: Construct, wanted: string): string {
  let id = wanted;
  for (let count = 2; scope.node.tryFindChild(id); count++) id = `${wanted}-${count}`;
  return id;
}

/**
 * The scope, the id and the shared props of the grant that a stream's method makes.
 *
 * The grant stands in its `User`, `Group` or `Role`. So a team's stack depends on the stack of streams, and never
 * the other way round. A plain `Principal` has no stack, so its grant stands in the stream.
 */
export function placeGrant<Options extends GrantOptions | DenyOptions>(
  stream: Construct,
  location: Location,
  method: string,
  who: IPrincipal,
  options: Options | undefined,
): [scope: Construct, id: string, props: RegionalProps & Partial<Options>] {
  try {
    kindOf('the grantee', who);
    if (options !== undefined) {
      checkKeys('options', options, OPTION_KEYS[method.startsWith('deny') ? 'deny' : 'grant']);
    }
  } catch (error) {
    throw prefixError(`${stream.node.path}: ${method}`, error);
  }
  const { region } = location;
  // An aliased provider may reach another account than the default one, and a Deny for that would do nothing.
  const isAliased = location.hasAliasedProvider || siteOf(who)?.provider?.alias !== undefined;
  const accountId = isAliased ? '*' : undefined;
  const props = { ...options, principals: [who], region, accountId } as RegionalProps & Partial<Options>;
  if (Construct.isConstruct(who)) {
    checkSameAccount(who, location.site, siteOf(who));
    return [who, freeId(who, `${method}-${stream.node.id}`), props];
  }
  const provider = location.providerFor(stream);
  checkSameAccount(stream, location.site, { construct: stream, provider });
  const name = typeof who.name === 'string' && !hasToken(who.name) ? who.name : who.kind;
  return [stream, freeId(stream, `${method}-${name}`), { ...props, provider }];
}
