// The names and comments of streams and principals.
import { TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { peekAt } from '../terraform/known';
import { checkValue, hasToken, textOf } from '../terraform/props';
import { refuse } from '../util/input';
import { checkLiteral, ValueRule } from '../util/value-rule';

/** The provider counts bytes. */
const MAX_COMMENT_BYTES = 255;

/**
 * What stands for a checked name in an address: its value if the app fixes it, and else its expression, as in
 * `shop_{var.env}`. It has no character that would need an escape in Terraform.
 */
export function labelOf(scope: Construct, prop: string, name: string, rule: ValueRule): string {
  if (!hasToken(name)) return name;
  const { known, template } = peekAt(TerraformStack.of(scope), name);
  if (known !== undefined) return checkLiteral(prop, known, rule);
  if (template === undefined) {
    const fix = 'Give the token its value first, since the address of the resource comes from it.';
    refuse(prop, name, 'has no text yet', fix);
  }
  return template
    .replace(/[$%]+\{/g, '{')
    .replace(/["\\]/g, "'")
    .replace(/\s+/g, ' ');
}

/** The `name` prop, checked, and its label. */
export function checkName(
  scope: Construct,
  value: unknown,
  rule: ValueRule,
): { name: string; label: string } {
  const name = checkValue('name', value, rule);
  return { name, label: labelOf(scope, 'name', name, rule) };
}

export function checkComment(value: unknown): string | undefined {
  if (value === undefined) return undefined;
  const text = textOf(value);
  // An empty comment passes the plan, and fails the apply.
  if (text && (hasToken(text) || Buffer.byteLength(text) <= MAX_COMMENT_BYTES)) return text;
  const fix = `Use text of 1 to ${MAX_COMMENT_BYTES} bytes, or leave it out.`;
  return refuse('comment', value, 'is not a comment that the provider takes', fix);
}
