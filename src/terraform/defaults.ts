import { Construct } from 'constructs';
import { PrincipalName } from '../ram/principal';

/** Checked defaults of an app or a stack. What is not set has no key. */
export interface Defaults {
  readonly region?: string;
  readonly accountId?: string;
  readonly policyNamePrefix?: string;
  readonly tags?: Readonly<Record<string, string>>;
  /** Tokens that each give a whole map of tags. */
  readonly tagMaps?: readonly string[];
  readonly policiesPerPrincipal?: number;
  readonly policiesPerAccount?: number;
  readonly otherPoliciesInAccount?: number;
  readonly attachedElsewhere?: readonly (readonly [PrincipalName, count: number])[];
}

// A registered symbol, so that two copies of this library in one app see the same defaults. Context would
// not do: it cannot be set on a construct that already has children.
const DEFAULTS = Symbol.for('cdktf-alicloud-datahub-access.Defaults');

export function ownDefaults(scope: Construct): Defaults | undefined {
  return (scope as { [DEFAULTS]?: Defaults })[DEFAULTS];
}

export function setDefaults(scope: Construct, defaults: Defaults): void {
  const given = Object.entries(defaults).filter(([, value]) => value !== undefined);
  Object.defineProperty(scope, DEFAULTS, { value: Object.fromEntries(given) });
}

/** A stack's defaults over its app's. */
export function defaultsOf(stack: Construct): Defaults {
  return stack.node.scopes.reduce<Defaults>((outer, scope) => {
    const own = ownDefaults(scope);
    const attachedElsewhere = [...(outer.attachedElsewhere ?? []), ...(own?.attachedElsewhere ?? [])];
    const tagMaps = [...(outer.tagMaps ?? []), ...(own?.tagMaps ?? [])];
    return { ...outer, ...own, tags: { ...outer.tags, ...own?.tags }, tagMaps, attachedElsewhere };
  }, {});
}
