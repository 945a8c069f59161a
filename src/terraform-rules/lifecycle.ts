// A resource's `lifecycle`. In JSON, Terraform takes it as an object, or as a list that holds the object.
import { isRecord } from '../util/input';

const blocksIn = (lifecycle: unknown): unknown[] => [lifecycle ?? []].flat();

/** The settings of a `lifecycle` in either form. */
export function lifecycleSettings(lifecycle: unknown): Record<string, unknown> {
  return Object.assign({}, ...blocksIn(lifecycle).filter(isRecord));
}

/**
 * Whether `ignore_changes` may cover one of these attributes, or a part of one. Then the real object may differ
 * from the configuration. An entry that we cannot read may cover any attribute.
 */
export function mayIgnoreChanges(lifecycle: unknown, attributes: readonly string[]): boolean {
  return blocksIn(lifecycle).some((block) => {
    if (!isRecord(block)) return true;
    const ignored = [block.ignore_changes ?? []].flat().map((entry) => /^[\w-]+/.exec(`${entry}`)?.[0]);
    return ignored.some((name) => name === undefined || name === 'all' || attributes.includes(name));
  });
}
