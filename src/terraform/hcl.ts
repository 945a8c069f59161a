// What CDKTF's HCL output needs written in a way of its own.
import { Move } from '../terraform-rules/addresses';
import { isRecord } from '../util/input';

/** What an element adds to its stack's configuration. */
export interface Fragment {
  resource?: Record<string, Record<string, Record<string, unknown>>>;
  moved?: object[];
  import?: object[];
}

export function movesInHcl(moves: readonly Move[]): object[] {
  const reference = (value: string): object => ({ value, type: 'simple', storageClassType: 'reference' });
  return moves.map(({ from, to }) => ({ from: reference(from), to: reference(to) }));
}

/**
 * CDKTF would put each reference of `replace_triggered_by` in quotes, which Terraform refuses. Text that starts
 * with "[" stays bare.
 */
export function unquoteTriggers(fragment: Fragment): Fragment {
  for (const { lifecycle } of Object.values(fragment.resource ?? {}).flatMap((byId) => Object.values(byId))) {
    if (isRecord(lifecycle) && Array.isArray(lifecycle.replace_triggered_by)) {
      lifecycle.replace_triggered_by = `[${lifecycle.replace_triggered_by.join(', ')}]`;
    }
  }
  return fragment;
}
