// What a stack that is still in memory would write.
import { TerraformStack } from 'cdktf';
import { configsOf } from './stack-configs';
import { applyAspects } from '../terraform/aspects';
import { Collector } from '../terraform/collector';
import { Grantees } from '../terraform/grantees';

export interface StackOutput {
  readonly grantees: Grantees;
  /** The `cdk.tf.json` of the stack and of those that it depends on, by their paths. */
  readonly configs: ReadonlyMap<string, unknown>;
  /** The addresses of the resources that come from grants. */
  readonly grantAddresses: ReadonlySet<string>;
}

/** It fixes nothing: a later synthesis reads every value again. */
export function outputOf(stack: TerraformStack): StackOutput {
  // An Aspect of any stack may set a name that this one uses.
  for (const one of stack.node.root.node.findAll().filter(TerraformStack.isStack)) applyAspects(one);
  const collector = Collector.find(stack);
  const grantees = collector?.settle() ?? new Grantees(stack);
  return {
    grantees,
    configs: configsOf(stack),
    grantAddresses: collector?.addresses ?? new Set(),
  };
}
