// Resolves tokens without linking stacks. CDKTF's own way either forgets which stack a reference comes from, or
// makes an output and a remote state for it. Here a reference to another stack becomes a numbered mark.
import {
  DefaultTokenResolver,
  IPostProcessor,
  IResolvable,
  IResolveContext,
  ref,
  StringConcat,
  TerraformStack,
  Token,
  Tokenization,
} from 'cdktf';
import { IConstruct } from 'constructs';
import { Reference, referenceOf } from './internals';
import { getOrAdd } from '../util/collections';

const MARK = /\uE002\d+\uE003/g;

/** The marks of one app. Equal references get equal marks. */
interface Marks {
  readonly byName: Map<string, string>;
  readonly references: Map<string, Reference>;
}

const MARKS = new WeakMap<IConstruct, Marks>();

function marksOf(stack: TerraformStack): Marks {
  const { root } = stack.node;
  if (!MARKS.has(root)) MARKS.set(root, { byName: new Map(), references: new Map() });
  return MARKS.get(root)!;
}

function expressionOf(reference: Reference, scope: TerraformStack): string {
  if (reference.stack === scope) return reference.address;
  const { byName, references } = marksOf(scope);
  return getOrAdd(byName, `${reference.stack.node.addr} ${reference.address}`, () => {
    const mark = `\uE002${references.size}\uE003`;
    references.set(mark, reference);
    return mark;
  });
}

/** A reference to an attribute of one of our own resources. */
export interface OwnReference extends Reference {
  /** The text that the attribute was given, for as long as nothing else can have changed it. */
  readonly literal: () => string | undefined;
}

/** CDKTF takes a stack trace for each reference, which is slow. So we make its reference only if CDKTF asks for it. */
class LazyReference implements IResolvable {
  public readonly creationStack: string[] = [];
  private made?: IResolvable;

  constructor(public readonly reference: OwnReference) {}

  public resolve(): IResolvable {
    return (this.made ??= ref(this.reference.address, this.reference.stack));
  }

  /** CDKTF calls this for text with a token in it, inside `Fn.*`. */
  public toString(): string {
    return Token.asString(this);
  }
}

export function referenceToken(reference: OwnReference): string {
  return Token.asString(new LazyReference(reference));
}

class MarkingResolver extends DefaultTokenResolver {
  public resolveToken(token: IResolvable, context: IResolveContext, after: IPostProcessor): unknown {
    const scope = context.scope as TerraformStack;
    const reference = referenceOf(token, scope);
    if (!reference || reference.stack === scope) return super.resolveToken(token, context, after);
    const mark = expressionOf(reference, scope);
    return context.suppressBraces ? mark : `\${${mark}}`;
  }
}

const RESOLVER = new MarkingResolver(new StringConcat());

export function resolveWithMarks(stack: TerraformStack, value: unknown): unknown {
  return Tokenization.resolve(value, { scope: stack, resolver: RESOLVER });
}

/** What text refers to, if it is one plain reference. */
export function referenceIn(stack: TerraformStack, text: string): Reference | OwnReference | undefined {
  const fragments = Tokenization.reverseString(text);
  const token = fragments.length === 1 ? fragments.firstToken : undefined;
  return token && (token instanceof LazyReference ? token.reference : referenceOf(token, stack));
}

/** `resolveWithMarks` for text that is one plain reference, whose result can never change. Otherwise `undefined`. */
export function resolveReference(stack: TerraformStack, text: string): string | undefined {
  const reference = referenceIn(stack, text);
  return reference && `\${${expressionOf(reference, stack)}}`;
}

/** What a whole expression of `stack` stands for: another stack's address if it is a mark, or else itself. */
export function locate(stack: TerraformStack, expression: string): Reference {
  return marksOf(stack).references.get(expression) ?? { stack, address: expression };
}

/** The references to other stacks in resolved text. */
export function marksIn(stack: TerraformStack, text: string): Reference[] {
  return (text.match(MARK) ?? []).flatMap((mark) => marksOf(stack).references.get(mark) ?? []);
}

export function replaceMarks(
  stack: TerraformStack,
  text: string,
  replace: (reference: Reference) => string,
): string {
  return text.replace(MARK, (mark) => replace(locate(stack, mark)));
}

/** Resolved text with each mark written as its address, for people and for patterns. */
export function withoutMarks(stack: TerraformStack, text: string): string {
  return replaceMarks(stack, text, ({ address }) => address);
}
