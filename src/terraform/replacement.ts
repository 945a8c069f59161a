// An attachment knows its principal only by name. When Terraform replaces the principal and keeps the name, the
// attachment would stay in the state, and the new principal would have no policy. So we replace it too.
import { addressOf, BlockSpec } from './block';
import { StackConfig } from './stack-config';
import { PrincipalKind } from '../ram/principal';
import { lifecycleSettings } from '../terraform-rules/lifecycle';
import { nameAttribute } from '../terraform-rules/name-attributes';
import { POLICY_TYPE } from '../terraform-rules/resource-types';

/** An attribute of a resource or of one instance, as in `alicloud_ram_user.team["etl"].name`. */
const ATTRIBUTE = /^(\w+)\.([\w-]+)(\[(?:\d+|"[\w.@-]*")\])?\.(\w+)$/;
const WHOLE_EXPRESSION = /^\$\{([^{}]*)\}$/;

/** The expression that a local passes on, or the expression itself if it is no local. */
function behindLocals(config: StackConfig, expression: string): string {
  const chain = new Set([expression]);
  for (const current of chain) {
    const local = /^local\.([\w-]+)$/.exec(current)?.[1];
    if (local) chain.add(WHOLE_EXPRESSION.exec(`${config.local(local)}`)?.[1] ?? current);
  }
  return [...chain].at(-1)!;
}

/** The address of the principal whose name an expression gives, if this stack can delete it and create it again. */
export function replaceablePrincipal(
  config: StackConfig,
  kind: PrincipalKind,
  expression: string,
): string | undefined {
  const [, type, id, key = '', attribute] = ATTRIBUTE.exec(behindLocals(config, expression)) ?? [];
  if (nameAttribute(type, attribute)?.creates !== kind) return undefined;
  const block = config.resource(type, id, ['count', 'for_each', 'lifecycle']);
  if (!block || `${lifecycleSettings(block.lifecycle).create_before_destroy}` === 'true') return undefined;
  // An expression takes `[0]` and `["0"]` alike, but in `replace_triggered_by` the wrong one fails the plan.
  const fits = key === '' || (key.startsWith('["') ? block.for_each : block.count) !== undefined;
  return fits ? `${type}.${id}${key}` : undefined;
}

const withoutKey = (address: string): string => address.replace(/\[.*/, '');

/**
 * Terraform copies `create_before_destroy` to all that a resource waits for. A principal that gets it cannot be
 * replaced, because its name is taken. That apply must fail before it has detached anything, so the attachments
 * of such a principal are not replaced with it.
 */
export function withoutDoomedReplacements(specs: BlockSpec[]): BlockSpec[] {
  const createdFirst = new Set(specs.filter((spec) => spec.createBeforeDestroy).map(addressOf));
  if (createdFirst.size === 0 || !specs.some((spec) => spec.replacedWith)) return specs;
  const byAddress = new Map(specs.map((spec) => [addressOf(spec), spec]));
  for (const address of createdFirst) {
    const spec = byAddress.get(address);
    if (!spec) continue;
    // An attachment also waits for its policy, which has the same id.
    const waitsFor = [...spec.after, spec.replacedWith ?? address, `${POLICY_TYPE}.${spec.id}`];
    for (const next of waitsFor) createdFirst.add(withoutKey(next));
  }
  return specs.map((spec) =>
    spec.replacedWith && createdFirst.has(withoutKey(spec.replacedWith))
      ? { ...spec, replacedWith: undefined }
      : spec,
  );
}
