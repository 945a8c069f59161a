// Turns CDKTF tokens into checked names, or into expressions that Terraform checks.
import { DefaultTokenResolver, StringConcat, TerraformStack, Tokenization } from 'cdktf';
import { noteOutputs } from './cross-stack';
import { ValueResolver } from './declaration';
import { Known, KnownValues } from './known';
import { isOfOwnPrincipal } from './naming';
import { hasToken, isListToken, NOT_EMPTY, splitStar, TOKEN } from './props';
import { Readings } from './readings';
import { locate, marksIn, referenceIn, resolveReference, withoutMarks } from './references';
import { earlierExpressions, Spelling } from './spellings';
import { SOURCE_IP } from '../ram/address';
import { PRINCIPAL_NAME, PrincipalKind, PrincipalName } from '../ram/principal';
import { nameAttribute } from '../terraform-rules/name-attributes';
import { getOrAdd } from '../util/collections';
import { refuse } from '../util/input';
import { splitTemplate, TemplatePart } from '../util/template';
import { plainText, unknownValue } from '../util/unknown';
import { checkLiteral, refuseValue, ValueRule } from '../util/value-rule';

/** A list has no longest value, so we reserve room for this many addresses and Terraform refuses more. */
const MAX_LISTED_ADDRESSES = 32;

const RESOLVER = new DefaultTokenResolver(new StringConcat());

const WRONG_ATTRIBUTES: readonly [RegExp, problem: string, fix: string][] = [
  [/^alicloud_ram_user\.[^(]*\.id$/, 'is the numeric id of a user', 'Pass its name.'],
  [/^alicloud_ram_role\.[^(]*\.(arn|role_id)$/, 'is not the name of the role', 'Pass its name.'],
  [/^alicloud_datahub_topic\.[^(]*\.id$/, 'has the form "project:topic"', "Pass the topic's name."],
  [/^alicloud_datahub_subscription\.[^(]*\.id$/, 'has the form "project:topic:subId"', 'Pass its subId.'],
  [
    /(?<![\w."-])(each\.(key|value)|count\.index)\b/,
    'belongs to an iterator, which a shared policy cannot follow',
    'Loop in your program, and make one grant for each value.',
  ],
];

/** The kind of principal whose name an address such as `alicloud_ram_role.etl.role_name` gives. */
function kindNamedBy(address: string): PrincipalKind | undefined {
  const [, type, attribute] = /^(?:data\.)?(alicloud_ram_\w+)\.[\w-]+\.(\w+)$/.exec(address) ?? [];
  const kind = nameAttribute(type, attribute)?.creates;
  return kind === 'policy' ? undefined : kind;
}

function refuseWrongAttribute(prop: string, expression: string): void {
  for (const [pattern, problem, fix] of WRONG_ATTRIBUTES) {
    if (pattern.test(expression)) refuse(prop, expression, problem, fix);
  }
}

/** An expression that gives the value in canonical form, and fails the plan or apply if it breaks the rule. */
function guard(expression: string, rule: ValueRule): string {
  const checked = `regex("${rule.legal.source}", ${expression})`;
  // Also because the provider lower-cases names after creation, which would change the planned document.
  return rule.lowerCase ? `lower(${checked})` : (rule.canonicalExpression?.(checked, expression) ?? checked);
}

function sourceOf(parts: readonly TemplatePart[]): string {
  if (parts.length === 1 && 'expression' in parts[0]) return parts[0].expression;
  return `"${parts.map((part) => ('text' in part ? part.text : `\${${part.expression}}`)).join('')}"`;
}

/** Text with tokens, resolved. */
interface Resolved {
  /** One of the texts that resolve to it. */
  readonly text: string;
  /** Its template, in which references to other stacks are marks. */
  readonly template: string;
  readonly parts: readonly TemplatePart[];
  readonly known?: Known;
}

/** Replaces tokens by their values where the app fixes them, and else by unknowns for their expressions. */
export class StackTokens implements ValueResolver {
  public readonly known: KnownValues;
  private readonly byText: Map<string, Resolved> = new Map();
  /** Each read of an attribute is a new token, so many texts share one template. */
  private readonly byTemplate: Map<string, Resolved> = new Map();
  private readonly linked: Map<Resolved, readonly TemplatePart[]> = new Map();
  private readonly values: Map<ValueRule, Map<string, string>> = new Map();
  private readonly spellings: Map<Resolved, Spelling> = new Map();

  constructor(
    private readonly stack: TerraformStack,
    private readonly readings: Readings,
  ) {
    this.known = new KnownValues(stack, readings);
  }

  public value(prop: string, text: string, rule: ValueRule): string {
    if (!hasToken(text)) return text;
    return getOrAdd(this.valuesUnder(rule), text, () => this.newValue(prop, text, rule));
  }

  public addresses(prop: string, texts: readonly string[]): string[] {
    return texts.flatMap((text, index) =>
      isListToken(text) ? this.addressList(prop, text) : this.value(`${prop}[${index}]`, text, SOURCE_IP),
    );
  }

  /** Who a principal is. Its name is no part of a document, so it needs no guard. */
  public principal(prop: string, principal: PrincipalName): PrincipalName {
    const { kind, name } = principal;
    if (!hasToken(name)) return principal;
    const rule = PRINCIPAL_NAME[kind];
    const make = (): string =>
      this.toNameOrUnknown(prop, this.parts(prop, name, rule), rule, (source) => source);
    return { kind, name: getOrAdd(this.valuesUnder(rule), name, make) };
  }

  /** How a principal is named. It keeps a reference even where the name is known. */
  public spelling(prop: string, { name }: PrincipalName): Spelling {
    if (!hasToken(name)) return { name, earlier: [] };
    const resolved = this.resolved(prop, name);
    return getOrAdd(this.spellings, resolved, () => this.newSpelling(prop, resolved));
  }

  /** Text that follows no rule, such as a tag. */
  public text(prop: string, text: string): string {
    return plainText(text).replace(TOKEN, (token) =>
      this.parts(prop, token, {})
        .map((part) => ('text' in part ? plainText(part.text) : unknownValue(part.expression, 0)))
        .join(''),
    );
  }

  /** The value of a template that is resolved already, if the app fixes it. */
  public knownText(template: string | undefined): string | undefined {
    const parts = template === undefined ? undefined : splitTemplate(template);
    return parts && this.known.of(parts)?.text;
  }

  /** Preparing makes a reference to another stack read from that stack's state, as `App.synth` would. */
  public resolve(value: unknown, preparing: boolean): unknown {
    return Tokenization.resolve(value, { scope: this.stack, resolver: RESOLVER, preparing });
  }

  private valuesUnder(rule: ValueRule): Map<string, string> {
    return getOrAdd(this.values, rule, () => new Map<string, string>());
  }

  private newValue(prop: string, text: string, rule: ValueRule): string {
    const literal = rule.lowerCase ? this.literalOf(text) : undefined;
    if (literal !== undefined) return checkLiteral(prop, literal, rule);
    const [stem, star] = splitStar(text, rule);
    if (star) this.refuseEmptyTokens(prop, stem);
    const parts = this.parts(prop, stem, rule);
    const guarded = parts.map((part) =>
      'text' in part || !star || parts.length === 1
        ? part
        : { expression: `regex("${NOT_EMPTY}", ${part.expression})` },
    );
    return this.toNameOrUnknown(prop, guarded, rule, (expression) => guard(expression, rule)) + star;
  }

  /** The name of one of our own resources in this stack. `KnownValues` would find the same, but more slowly. */
  private literalOf(text: string): string | undefined {
    const reference = referenceIn(this.stack, text);
    if (reference?.stack !== this.stack || !('literal' in reference)) return undefined;
    return this.readings.take(this.stack, reference, reference.literal);
  }

  private toNameOrUnknown(
    prop: string,
    parts: readonly TemplatePart[],
    rule: ValueRule,
    wrap: (expression: string) => string,
  ): string {
    const known = parts.map((part) => ('text' in part ? part.text : '')).join('');
    // A token may turn out to be plain text. It still has to be a name, and not a wildcard.
    if (parts.every((part) => 'text' in part)) {
      return checkLiteral(prop, known, { ...rule, wildcard: undefined });
    }
    if (!rule.fragment.test(known)) refuseValue(prop, sourceOf(parts), rule);
    return unknownValue(wrap(sourceOf(parts)), rule.maxBytes);
  }

  private refuseEmptyTokens(prop: string, stem: string): void {
    for (const [token] of stem.matchAll(TOKEN)) {
      const resolved = this.read(token);
      const value = typeof resolved === 'string' ? (this.knownText(resolved) ?? resolved) : resolved;
      if (value === '' || value === undefined || value === null) {
        refuse(
          prop,
          value,
          'is what a token before "*" resolves to',
          'Give it a value, or write the wider prefix out.',
        );
      }
    }
  }

  private newSpelling(prop: string, resolved: Resolved): Spelling {
    const parts = this.link(prop, resolved);
    if (parts.every((part) => 'text' in part)) return { name: parts[0]?.text ?? '', earlier: [] };
    const references = resolved.parts.map((part) =>
      'text' in part ? undefined : locate(this.stack, part.expression),
    );
    // Each part as it was and as it is, and then every combination. The last is the present one.
    const variants = parts.reduce<TemplatePart[][]>(
      (starts, part, index) => {
        const reference = references[index];
        const moves = reference && this.readings.movesOf(reference.stack);
        const earlier =
          moves && 'expression' in part ? earlierExpressions(part.expression, reference, moves) : [];
        const forms = [...earlier.map((expression) => ({ expression })), part];
        return starts.flatMap((start) => forms.map((form) => [...start, form]));
      },
      [[]],
    );
    // The rules of all kinds keep the same room.
    const names = variants.map((variant) => unknownValue(sourceOf(variant), PRINCIPAL_NAME.user.maxBytes));
    const kind = parts.length === 1 ? kindNamedBy(references[0]!.address) : undefined;
    // One that was moved from a generated binding may have the addresses of that binding.
    const isNew = names.length === 1 && kind !== undefined && isOfOwnPrincipal(references[0]!.address);
    return { name: names.pop()!, earlier: names, attributeOf: kind, isNew };
  }

  /** One part of text if the value is known. Otherwise its expressions, as this stack writes them. */
  private parts(prop: string, text: string, rule: Pick<ValueRule, 'lowerCase'>): readonly TemplatePart[] {
    const resolved = this.resolved(prop, text);
    const { known } = resolved;
    return known && (rule.lowerCase || !known.anyCase) ? [{ text: known.text }] : this.link(prop, resolved);
  }

  private resolved(prop: string, text: string): Resolved {
    return getOrAdd(this.byText, text, () => {
      const value = resolveReference(this.stack, text) ?? this.read(text);
      const seen = typeof value === 'string' ? this.byTemplate.get(value) : undefined;
      if (seen) return seen;
      const parts = this.split(prop, value);
      for (const part of parts) {
        if ('expression' in part) refuseWrongAttribute(prop, withoutMarks(this.stack, part.expression));
      }
      const resolved = { text, template: `${value}`, parts, known: this.known.of(parts) };
      this.byTemplate.set(resolved.template, resolved);
      return resolved;
    });
  }

  private link(prop: string, resolved: Resolved): readonly TemplatePart[] {
    return getOrAdd(this.linked, resolved, () => {
      const others = marksIn(this.stack, resolved.template);
      if (others.length === 0) return resolved.parts;
      noteOutputs(this.stack, others);
      return this.split(prop, this.resolve(resolved.text, true));
    });
  }

  private read(token: string): unknown {
    return this.readings.take(this.stack, token, (config) =>
      config.resolve(isListToken(token) ? [token] : token),
    );
  }

  private split(prop: string, value: unknown): TemplatePart[] {
    const parts =
      typeof value === 'string' || typeof value === 'number' ? splitTemplate(`${value}`) : undefined;
    return parts ?? refuse(prop, value, 'is what the token resolves to', 'Pass a token for one string.');
  }

  private addressList(prop: string, token: string): string[] {
    noteOutputs(this.stack, marksIn(this.stack, `${this.read(token)}`));
    const list = this.resolve([token], true);
    if (Array.isArray(list)) {
      if (list.length === 0) refuse(prop, list, 'is empty', 'List one or more addresses.');
      return list.map((element, index) => {
        const parts = this.split(`${prop}[${index}]`, element);
        return parts.every((part) => 'text' in part)
          ? checkLiteral(`${prop}[${index}]`, element, SOURCE_IP)
          : unknownValue(guard(sourceOf(parts), SOURCE_IP), SOURCE_IP.maxBytes);
      });
    }
    // The unknown stands between one pair of quotes, and `join` supplies those in between.
    const each = `[for address in ${sourceOf(this.split(prop, list))} : ${guard('address', SOURCE_IP)}]`;
    const counted = `regex("^[^,]+(?:,[^,]+){0,${MAX_LISTED_ADDRESSES - 1}}$", join("\\",\\"", sort(${each})))`;
    return [unknownValue(counted, MAX_LISTED_ADDRESSES * (SOURCE_IP.maxBytes + 3) - 3)];
  }
}
