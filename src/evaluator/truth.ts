// Logic over things that we do not know. One unknown thing is one variable wherever it appears, so that a
// statement which did not change cancels out of a comparison.
import { Doubt } from './doubt';
import { Budget } from './errors';

export type Truth =
  | boolean
  | { readonly variable: string; readonly doubt: Doubt }
  | { readonly not: Truth }
  | { readonly any: readonly Truth[] };

export function maybe(variable: string, doubt: Doubt): Truth {
  return { variable, doubt };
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
