// Logic over things that we do not know. One unknown thing is one variable wherever it appears, so that a
// statement which did not change cancels out of a comparison.
import { Doubt } from './doubt';
import { Budget } from './errors';

export type Truth =
  | boolean
  | { readonly variable: string; readonly doubt: Doubt; readonly isPresumed?: true }
  | { readonly not: Truth }
  | { readonly any: readonly Truth[] };

export function maybe(variable: string, doubt: Doubt): Truth {
  return { variable, doubt };
}

/** The same variable, marked as one that usually holds. See `settleAccess`. */
export function presumed(truth: Truth): Truth {
  return typeof truth === 'object' && 'variable' in truth ? { ...truth, isPresumed: true } : truth;
}

export function not(truth: Truth): Truth {
  if (typeof truth === 'boolean') return !truth;
  return 'not' in truth ? truth.not : { not: truth };
}

export function any(truths: readonly Truth[]): Truth {
  if (truths.includes(true)) return true;
  const open = truths.filter((truth) => truth !== false);
  return open.length <= 1 ? (open[0] ?? false) : { any: open };
}

export function all(truths: readonly Truth[]): Truth {
  return not(any(truths.map(not)));
}

function variablesOf(truth: Truth, found: Map<string, Doubt>): Map<string, Doubt> {
  if (typeof truth === 'boolean') return found;
  if ('variable' in truth) return found.set(truth.variable, truth.doubt);
  for (const part of 'not' in truth ? [truth.not] : truth.any) variablesOf(part, found);
  return found;
}

export function doubtsOf(truth: Truth): Doubt[] {
  return [...new Set(variablesOf(truth, new Map()).values())];
}

function assume(truth: Truth, variable: string, value: boolean): Truth {
  if (typeof truth === 'boolean') return truth;
  if ('variable' in truth) return truth.variable === variable ? value : truth;
  if ('not' in truth) return not(assume(truth.not, variable, value));
  return any(truth.any.map((part) => assume(part, variable, value)));
}

function canHold(truth: Truth, budget: Budget): boolean {
  const open = [truth];
  for (let next = open.pop(); next !== undefined; next = open.pop()) {
    if (next === true) return true;
    const variables = variablesOf(next, new Map());
    budget.spend(variables.size);
    const [variable] = variables.keys();
    if (variable !== undefined) open.push(assume(next, variable, false), assume(next, variable, true));
  }
  return false;
}

/** `true` or `false` if the unknown things make no difference. */
export function settle(truth: Truth, budget: Budget): Truth {
  if (typeof truth === 'boolean') return truth;
  if (!canHold(truth, budget)) return false;
  return canHold(not(truth), budget) ? truth : true;
}

function presumedIn(truth: Truth): string[] {
  if (typeof truth === 'boolean') return [];
  if ('variable' in truth) return truth.isPresumed ? [truth.variable] : [];
  return 'not' in truth ? presumedIn(truth.not) : truth.any.flatMap(presumedIn);
}

/**
 * As `settle`, for a truth that says "has access" or "gains access". It is also `true` if only presumed variables
 * are needed for that. It is never `false` because of them: what may be there adds access, and never blocks it.
 */
export function settleAccess(truth: Truth, budget: Budget): Truth {
  const open = settle(truth, budget);
  const usual = [...new Set(presumedIn(open))].reduce((rest, variable) => assume(rest, variable, true), open);
  return usual !== open && settle(usual, budget) === true ? true : open;
}
