// Snapshots store fingerprints, and some fingerprints cover a truth. Format 1 hashes that truth together with an
// English sentence. So the sentences here are stored data: they are never printed, and must never be reworded.
import { Doubt } from './doubt';
import { Truth } from './truth';

function sentenceOf({ kind, subject }: Doubt): string {
  if (kind === 'atApply') return `${subject.join(', ')}, known only at apply`;
  return kind === 'faultyTrust' ? `the trust policy of ${subject[0]}, which lint finds faults in` : kind;
}

/** A truth in the form to pass to `fingerprint`. */
export function storedTruth(truth: Truth | undefined): unknown {
  if (typeof truth !== 'object') return truth;
  if ('variable' in truth) return { variable: truth.variable, reason: sentenceOf(truth.doubt) };
  return 'not' in truth ? { not: storedTruth(truth.not) } : { any: truth.any.map(storedTruth) };
}
