// Checks for a value that goes into a resource as it is, and not through a stack's policies.
import { Fn, Token } from 'cdktf';
import { checkValue, hasToken, NOT_EMPTY, splitStar, TOKEN } from './props';
import { ValueRule } from '../util/value-rule';

/**
 * Checks a name now, or makes Terraform check it if it has a token. The result may end up inside any
 * expression, so that check is built from CDKTF's own functions and not from text.
 */
export function guarded(prop: string, value: unknown, rule: ValueRule): string {
  const text = checkValue(prop, value, rule);
  if (!hasToken(text)) return text;
  const [stem, star] = splitStar(text, rule);
  // CDKTF warns about text and tokens mixed in one argument.
  const pieces = stem
    .split(new RegExp(`(${TOKEN.source})`))
    .filter((piece) => piece !== '')
    .map((piece) => (star && hasToken(piece) ? Token.asString(Fn.regex(NOT_EMPTY, piece)) : piece));
  const checked = Token.asString(Fn.regex(rule.legal.source, pieces.length > 1 ? Fn.join('', pieces) : stem));
  return (rule.lowerCase ? Fn.lower(checked) : checked) + star;
}
