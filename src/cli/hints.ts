import { Detail } from './print';
import { flagOf } from './request';
import { Doubt } from '../evaluator/doubt';
import { Model } from '../evaluator/model';
import { withHint } from '../review/hints';

/** Puts a doubt into words, with the flags that settle it. */
export type Hinted = (doubt: Doubt) => string;

/** With more stacks than this, a hint names none of them. */
const MAX_STACKS = 3;

/** A variable that several stacks have needs a value for each. One value for all may be wrong for some. */
export function hintsFor({ input }: Model): Hinted {
  const written = (prop: string, value?: string): string => {
    const stacks = input.variables
      .filter(({ name }) => prop === 'var' && name === value)
      .map(({ stack }) => stack);
    if (stacks.length < 2) return flagOf(prop, value);
    return (stacks.length > MAX_STACKS ? ['STACK'] : stacks)
      .map((stack) => flagOf(prop, `${stack}:${value}`))
      .join(' ');
  };
  const sensitive = input.variables.filter(({ isSensitive }) => isSensitive).map(({ name }) => name);
  return (doubt) => withHint(doubt, written, sensitive);
}

export const dependsDetail = (doubts: readonly Doubt[], hinted: Hinted): Detail[] =>
  doubts.length > 0 ? [['depends on', doubts.map(hinted).join('; ')]] : [];
