// What CDKTF's HCL output needs written in a way of its own.
import { Move } from '../terraform-rules/addresses';
import { isRecord } from '../util/input';

/** What an element adds to its stack's configuration. */
export interface Fragment {
  resource?: Record<string, Record<string, Record<string, unknown>>>;
  locals?: Record<string, object>;
  moved?: object[];
  import?: object[];
}

export function movesInHcl(moves: readonly Move[]): object[] {
  const reference = (value: string): object => ({ value, type: 'simple', storageClassType: 'reference' });
  return moves.map(({ from, to }) => ({ from: reference(from), to: reference(to) }));
}

/**
 * CDKTF would put the references in a `lifecycle` in quotes. Terraform refuses that for `replace_triggered_by`, and
 * warns of it for `ignore_changes`. Text that starts with "[" stays bare.
 */
export function withBareReferences(fragment: Fragment): Fragment {
  for (const { lifecycle } of Object.values(fragment.resource ?? {}).flatMap((byId) => Object.values(byId))) {
    if (!isRecord(lifecycle)) continue;
    for (const key of ['ignore_changes', 'replace_triggered_by']) {
      const references = lifecycle[key];
      if (Array.isArray(references)) lifecycle[key] = `[${references.join(', ')}]`;
    }
  }
  return fragment;
}
