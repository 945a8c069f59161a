// Text that is worked out at synthesis. CDKTF's own `Lazy` would stand in `Fn.*` without its quotes.
import { IResolvable, IResolveContext, Token } from 'cdktf';
import { toExpression } from './escape';
import { splitTemplate } from '../util/template';

class LateText implements IResolvable {
  public readonly creationStack: string[] = [];

  constructor(private readonly produce: () => string) {}

  public resolve(context: IResolveContext): string {
    if (!context.suppressBraces) return this.produce();
    // It stands inside an expression, so it must become one.
    const { warnEscapes } = context;
    Object.assign(context, { suppressBraces: false, warnEscapes: false });
    // A `Lazy` without a value must not become the word "undefined".
    const template = `${context.resolve(this.produce()) ?? ''}`;
    Object.assign(context, { suppressBraces: true, warnEscapes });
    const [first, ...others] = splitTemplate(template) ?? [];
    return first && 'expression' in first && others.length === 0 ? first.expression : toExpression(template);
  }

  /** CDKTF calls this for text with a token in it, inside `Fn.*`. */
  public toString(): string {
    return Token.asString(this);
  }
}

/** A token for what `produce` gives. That text may have tokens. */
export function lateText(produce: () => string): string {
  return Token.asString(new LateText(produce));
}
