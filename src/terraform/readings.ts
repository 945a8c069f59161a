import { TerraformStack } from 'cdktf';
import { StackConfig } from './stack-config';
import { Move } from '../terraform-rules/addresses';
import { getOrAdd } from '../util/collections';

interface Reading {
  /** Its result is plain JSON. */
  readonly read: (config: StackConfig) => unknown;
  readonly value: unknown;
}

interface StackReadings {
  readonly config: StackConfig;
  readonly byKey: Map<unknown, Reading>;
}

/**
 * Everything that may change and that a stack's policies were made from: `Lazy` values, the arguments of
 * resources and providers, locals and overrides. CDKTF does not tell us of a change, so we read them again.
 */
export class Readings {
  private readonly stacks: Map<TerraformStack, StackReadings> = new Map();

  /** Reads a value once. Later calls with its `key` get the same value. */
  public take<T>(stack: TerraformStack, key: unknown, read: (config: StackConfig) => T): T {
    const { byKey } = this.of(stack);
    return getOrAdd(byKey, key, () => ({ read, value: read(this.configOf(stack)) })).value as T;
  }

  /** The `moved` blocks that the app itself gives a stack. */
  public movesOf(stack: TerraformStack): readonly Move[] {
    return this.take(stack, 'moved', (config) => config.moves());
  }

  public configOf(stack: TerraformStack): StackConfig {
    return this.of(stack).config;
  }

  /** Whether each reading would give the same now, in output of this format. */
  public areUnchanged(format: 'json' | 'hcl'): boolean {
    return [...this.stacks].every(([stack, { byKey }]) => {
      const config = new StackConfig(stack, format);
      return [...byKey.values()].every((reading) => isUnchanged(reading, config));
    });
  }

  private of(stack: TerraformStack): StackReadings {
    return getOrAdd(this.stacks, stack, () => ({ config: new StackConfig(stack), byKey: new Map() }));
  }
}

function isUnchanged({ read, value }: Reading, config: StackConfig): boolean {
  try {
    const now = read(config);
    return now === value || JSON.stringify(now) === JSON.stringify(value);
  } catch {
    // Making the policies again meets the error again, and says whose grant it is.
    return false;
  }
}
