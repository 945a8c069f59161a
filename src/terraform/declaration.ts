// What a grant hands to its stack, and how it finds the receiver.
import { ITerraformDependable, TerraformProvider } from 'cdktf';
import { Construct } from 'constructs';
import { PrincipalName } from '../ram/principal';
import { Statement } from '../ram/statement';
import { prefixError } from '../util/input';
import { ValueRule } from '../util/value-rule';

/** Turns checked props into policy text. */
export interface ValueResolver {
  value(prop: string, text: string, rule: ValueRule): string;
  addresses(prop: string, texts: readonly string[]): string[];
}

/** The checked names at one level, and the prop that gave them. */
export interface GrantedNames {
  readonly prop: string;
  /** Whether the prop is a list. */
  readonly listed: boolean;
  readonly rule: ValueRule;
  readonly values: readonly string[];
}

/** A grant's statements, once its tokens and the start of its ARNs are known. */
export interface StatementSource {
  (values: ValueResolver, arnPrefix: string): Statement[];
  names?: Partial<Record<'project' | 'topic' | 'subscription', GrantedNames>>;
}

/** One grant with checked props, which may still hold tokens. */
export interface Declaration {
  readonly owner: Construct;
  readonly principals: readonly PrincipalName[];
  readonly provider?: TerraformProvider;
  readonly region?: string;
  readonly accountId?: string;
  readonly dependsOn?: readonly ITerraformDependable[];
  /** Its own statements, or the name of a system policy. */
  readonly access: StatementSource | string;
}

/** Where grants go: a stack's collector, or a session policy. */
export interface GrantSink {
  add(declaration: Declaration): void;
  /** A token for `depends_on`, which waits until the grant is in force. */
  dependency(declaration: Declaration): string;
}

// A registered symbol, so that two copies of this library in one app fill the same policies.
const SINK = Symbol.for('cdktf-alicloud-datahub-access.GrantSink');

export function ownSink(scope: Construct): GrantSink | undefined {
  return (scope as { [SINK]?: GrantSink })[SINK];
}

export function setSink(scope: Construct, sink: GrantSink): void {
  Object.defineProperty(scope, SINK, { value: sink });
}

/** Whether a construct, such as a grant, is still under `top`. Removing one tells neither it nor its children. */
export function isUnder({ owner }: Pick<Declaration, 'owner'>, top: Construct): boolean {
  for (let at = owner; at !== top; at = at.node.scope!) {
    if (at.node.scope?.node.tryFindChild(at.node.id) !== at) return false;
  }
  return true;
}

/** Runs a constructor's checks. If one fails, the construct leaves the tree, so that nothing is half made. */
export function building<T>(construct: Construct, work: () => T): T {
  try {
    return work();
  } catch (error) {
    construct.node.scope?.node.tryRemoveChild(construct.node.id);
    throw prefixError(construct.node.path, error);
  }
}
