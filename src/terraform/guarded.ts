// Checks for a value that goes into a resource as it is, and not through a stack's policies.
import { Fn, Token } from 'cdktf';
import { lateText } from './late-text';
import { checkValue, hasToken, NOT_EMPTY, splitStar, TOKEN } from './props';
import { ValueRule } from '../util/value-rule';

function guard(text: string, rule: ValueRule, allowsEmptyTokens: boolean): string {
  if (!hasToken(text)) return text;
  const [stem, star] = splitStar(text, rule);
  // CDKTF warns about text and tokens mixed in one argument.
  const pieces = stem.split(new RegExp(`(${TOKEN.source})`)).filter((piece) => piece !== '');
  const mustBeFilled = star !== '' || (!allowsEmptyTokens && pieces.length > 1);
  const parts = pieces.map((piece) => {
    if (!hasToken(piece)) return piece;
    const argument = lateText(() => piece);
    return mustBeFilled ? Token.asString(Fn.regex(NOT_EMPTY, argument)) : argument;
  });
  const checked = Token.asString(
    Fn.regex(rule.legal.source, parts.length > 1 ? Fn.join('', parts) : parts[0]),
  );
  return (rule.lowerCase ? Fn.lower(checked) : checked) + star;
}

/**
 * Checks a name now, or makes Terraform check it if it has a token. The result may end up inside any
 * expression, so that check is built from CDKTF's own functions and not from text.
 */
export function guarded(prop: string, value: unknown, rule: ValueRule): string {
  return guard(checkValue(prop, value, rule), rule, true);
}

/** The same, and no token in it may be empty: `partner-${id}` would become a value that anybody can guess. */
export function guardedInFull(prop: string, value: unknown, rule: ValueRule): string {
  return guard(checkValue(prop, value, rule), rule, false);
}
