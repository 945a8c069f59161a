// The checks that a constructor can make: all of a literal, and the text around a token.
import { ref, Token, Tokenization } from 'cdktf';
import { IPrincipal, kindOf, PRINCIPAL_NAME, PrincipalName } from '../ram/principal';
import { checkList, isRecord, refuse } from '../util/input';
import { canonicalLiteral, refuseValue, ValueRule } from '../util/value-rule';

/** A string token. */
export const TOKEN = /\$\{TfToken\[[\w:.-]+\]\}/g;
const ONLY_TOKEN = new RegExp(`^${TOKEN.source}$`);

export function hasToken(text: string): boolean {
  return text.includes('${') && text.search(TOKEN) >= 0;
}

/**
 * Makes a string token of each number token that a template literal has turned into text. CDKTF itself
 * overlooks one that stands next to a digit or a `-`, as in `worker-${n}`.
 */
export function withStringTokens(text: string): string {
  return text.replace(/-\d(?:\.\d+)?e\+\d{3}/g, (number) => {
    const token = Tokenization.reverseNumber(Number(number));
    return token ? Token.asString(token) : number;
  });
}

/** Text as it is, and any other token as a string token: `variable.value`, `local.expression` or a number. */
export function textOf(value: unknown): string | undefined {
  if (typeof value === 'string') return withStringTokens(value);
  return !Array.isArray(value) && Token.isUnresolved(value) ? Token.asString(Token.asAny(value)) : undefined;
}

/** Any token that is no text as a list token, and all else as it is. */
export function listOf(value: unknown): unknown {
  return isRecord(value) && Token.isUnresolved(value) ? Token.asList(value) : value;
}

/** Whether this is the one element of an encoded list token. */
export function isListToken(element: unknown): element is string {
  return typeof element === 'string' && element[0] === '#' && /^#\{TfToken\[[\w:.-]+\]\}$/.test(element);
}

/** Splits off the `*` that may end a name, which is ours and not the token's. */
export function splitStar(text: string, rule: ValueRule): [stem: string, star: string] {
  return rule.wildcard === 'prefix' && text.endsWith('*') ? [text.slice(0, -1), '*'] : [text, ''];
}

/** What each token before a `*` must match. An empty one would leave a shorter prefix, and so a wider grant. */
export const NOT_EMPTY = '^.+$';

/** CDKTF has no token for the workspace, so its guides write it as text. */
const WORKSPACE = '${terraform.workspace}';

/** A literal in its canonical form, or text with string tokens. */
export function checkValue(prop: string, value: unknown, rule: ValueRule): string {
  // As text, a number token would pass for a literal wherever a "+" is legal.
  const hasNumberToken =
    typeof value === 'string' && value.includes('e+') && withStringTokens(value) !== value;
  const known = hasNumberToken ? undefined : canonicalLiteral(prop, value, rule);
  if (known !== undefined) return known;
  if (typeof value === 'string' && ONLY_TOKEN.test(value)) return value;
  const text = textOf(value)?.replaceAll(WORKSPACE, () => Token.asString(ref('terraform.workspace'))) ?? '';
  const besideTokens = splitStar(text, rule)[0].replace(TOKEN, '');
  if (hasToken(text) && rule.fragment.test(besideTokens)) return text;
  // Any other expression stays text, since the value may come from a file that nobody reviews as code.
  if (besideTokens.includes('${')) {
    const fix =
      'For a Terraform expression, pass a token, such as variable.stringValue or ' +
      "new TerraformLocal(stack, 'id', '${...}').asString.";
    refuseValue(prop, value, { ...rule, fix: `${rule.fix} ${fix}` });
  }
  return refuseValue(prop, value, rule);
}

export function checkOptional(prop: string, value: unknown, rule: ValueRule): string | undefined {
  return value === undefined ? undefined : checkValue(prop, value, rule);
}

/** A list whose length is known at synthesis. */
export function checkValues(prop: string, value: unknown, rule: ValueRule): string[] {
  if (
    Array.isArray(value) ? value.some(isListToken) : typeof value === 'object' && Token.isUnresolved(value)
  ) {
    refuse(
      prop,
      value,
      'is a list token, but sizing and reviewing a policy need the number of names',
      'List the elements, as in [Fn.element(list, 0), Fn.element(list, 1)], or use a wildcard.',
    );
  }
  return checkList(prop, value, 'names', (at, element) => checkValue(at, element, rule));
}

export function checkPrincipal(prop: string, value: unknown): PrincipalName {
  const kind = kindOf(prop, value);
  return { kind, name: checkValue(prop, (value as IPrincipal).name, PRINCIPAL_NAME[kind]) };
}
