// Values that can change while `cdktf.out` stays the same. A comparison takes them as unchanged, and
// `snapshot --check --strict` finds those on which access depends.
import { EvaluatedStack } from './stack';
import { isDeclaredUnrelated, OutsideSource } from '../../read-options';
import { derivedUnknown } from '../../resources/values';

/** Gives the value, or another one if the reader is told that this source has changed. */
export function fromOutside(
  { name: stack, options }: EvaluatedStack,
  kind: OutsideSource['kind'],
  name: string,
  value: unknown,
): unknown {
  const hasChanged =
    !isDeclaredUnrelated(`${stack}/${name}`, options) && options.hasChanged?.({ kind, stack, name });
  return hasChanged ? derivedUnknown('changed', [value]) : value;
}
