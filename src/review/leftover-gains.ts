// From an export to code, nothing says which of the attachments that the code lacks will stay.
import { findAction } from '../datahub/catalogue';
import { gainsIn, hasAny, hasCertain, mayHaveAny, SourceGains } from '../evaluator/pooled-compare';

const isOnlyBeyondCatalogue = (source: SourceGains): boolean =>
  source.complete && !gainsIn(source).some(({ example }) => findAction(example.action));

/**
 * `separately` has the gains for the case that each old attachment stays or goes on its own. If those are only
 * doubts, this gives the answer for the usual case, in which the team detaches them all. It is `undefined` if that
 * answer is a doubt too.
 */
export function gainsIfDetached(
  separately: readonly SourceGains[],
  allGone: () => SourceGains[],
  allOrNone: () => SourceGains[],
): SourceGains[] | undefined {
  if (separately.some(hasCertain) || !separately.some(hasAny)) return undefined;
  const ofCode = allGone();
  if (ofCode.some(hasCertain)) return ofCode;
  // No construct denies more than the catalogue, so every import of a wide Deny would have this doubt.
  const together = separately.every(isOnlyBeyondCatalogue) ? allOrNone() : undefined;
  return together?.some(mayHaveAny) ? undefined : together;
}

export function detachingNotes([first, ...others]: readonly string[]): string[] {
  const more = others.length > 0 ? ` and ${others.length} more` : '';
  const risk = 'may gain what is not listed here if an old Deny is detached while an old Allow stays';
  return first === undefined ? [] : [`${first}${more} ${risk}. Detach the Allow first, or keep the Deny`];
}
