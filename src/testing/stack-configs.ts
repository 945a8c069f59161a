// Until `App.synth` has prepared a stack, its reference to another stack reads as one to its own resource.
// Preparing would change the app, for example by choosing a backend. So we link the stacks in a copy of their JSON.
import { TerraformElement, TerraformStack } from 'cdktf';
import { Collector } from '../terraform/collector';
import { Reference } from '../terraform/internals';
import { replaceMarks, resolveWithMarks, withoutMarks } from '../terraform/references';
import { outputId, remoteStateName } from '../terraform-rules/cross-stack-names';
import { getOrAdd } from '../util/collections';

type Json = Record<string, unknown>;

const isNested = (value: unknown): value is Json => typeof value === 'object' && value !== null;

const objectAt = (json: Json, path: readonly string[]): Json =>
  path.reduce((outer, key) => (outer[key] ??= {}) as Json, json);

/** The collector links what grants need. */
function usersElementsOf(stack: TerraformStack): TerraformElement[] {
  const collector = Collector.find(stack);
  return stack.node
    .findAll()
    .filter(TerraformElement.isTerraformElement)
    .filter((one) => one.cdktfStack === stack && !(collector && one.node.scopes.includes(collector)));
}

class LinkedConfigs {
  public readonly byStack: Map<TerraformStack, Json> = new Map();
  private outputs: number = 0;

  constructor(first: TerraformStack) {
    this.configOf(first);
    for (const [stack, config] of this.byStack) {
      for (const dependency of stack.dependencies) this.configOf(dependency);
      for (const element of usersElementsOf(stack)) {
        this.link(stack, config, resolveWithMarks(stack, element.toTerraform()));
      }
    }
  }

  private configOf(stack: TerraformStack): Json {
    return getOrAdd(this.byStack, stack, () => stack.toTerraform());
  }

  /** `marked` is a part of `written`, with marks for other stacks. A value that is overridden or linked stays. */
  private link(stack: TerraformStack, written: unknown, marked: unknown): void {
    if (!isNested(written) || !isNested(marked)) return;
    // The blocks of providers are joined into one list.
    const isJoined = Array.isArray(written) && Array.isArray(marked) && written.length !== marked.length;
    for (const [own, value] of Object.entries(marked)) {
      for (const key of isJoined ? Object.keys(written) : [own]) {
        if (typeof value !== 'string') {
          this.link(stack, written[key], value);
        } else if (written[key] === withoutMarks(stack, value)) {
          written[key] = replaceMarks(stack, value, (reference) => this.outputFor(reference));
        }
      }
    }
  }

  /** Adds an output as CDKTF does, and gives the expression that reads it. */
  private outputFor({ stack, address }: Reference): string {
    const [config, id, path] = [this.configOf(stack), outputId(`${this.outputs++}`), stack.node.path];
    objectAt(config, ['output', id]).value = `\${${address}}`;
    objectAt(config, ['//', 'outputs', ...path.split('/')])[id] = id;
    return `data.terraform_remote_state.${remoteStateName(path)}.outputs.${id}`;
  }
}

/** The `cdk.tf.json` of a stack and of those that it depends on, by their paths. */
export function configsOf(stack: TerraformStack): Map<string, unknown> {
  return new Map([...new LinkedConfigs(stack).byStack].map(([one, config]) => [one.node.path, config]));
}
