import { flagOf } from './request';
import { Doubt } from '../evaluator/doubt';
import { withHint } from '../review/hints';

/** A doubt in words, with the flags that settle it. */
export const hinted = (doubt: Doubt): string => withHint(doubt, flagOf);
