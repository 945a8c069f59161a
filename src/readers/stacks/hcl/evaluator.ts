// Works out the values in one stack's `cdk.tf.json`, as far as the file fixes them.
import { chosenOver } from './conversions';
import { exampleOfType, Expression, ForExpression, parseExpression } from './expression';
import { call, IMPURE } from './functions';
import { fromOutside } from './outside';
import { References } from './references';
import { Bindings, BlockInstance, EvaluatedStack } from './stack';
import { InputError } from '../../../evaluator/errors';
import { all, maybe, Truth } from '../../../evaluator/truth';
import { labelledUnknown, reasonFor } from '../../../evaluator/unknown-labels';
import { lifecycleSettings } from '../../../terraform-rules/lifecycle';
import { isRecord } from '../../../util/input';
import { splitTemplate, TemplatePart } from '../../../util/template';
import { StackOptions } from '../../read-options';
import {
  booleanOf,
  derivedUnknown,
  descend,
  isExactText,
  isKnown,
  textOf,
  valueAt,
} from '../../resources/values';

const MAX_DEPTH = 100;
const MAX_LENGTH = 4 * 2 ** 20;
/** Instances and loop steps, in all. Loops in loops can make a small file very large. */
const MAX_STEPS = 1_000_000;
const REFERENCE = /(?<![\w.])[A-Za-z_][\w-]{0,200}(?:\.[A-Za-z_][\w-]{0,300}){1,6}/g;
const EXAMPLES_BY_TYPE = new Map<string, unknown>([
  ['string', ''],
  ['number', 0],
  ['bool', false],
  ['list(string)', ['']],
  ['list(number)', [0]],
]);
const NO_BINDINGS: Bindings = new Map();

/**
 * What the file does not fix becomes an unknown. Two of those are the same only if their expressions are, and so
 * is the configuration of everything that they refer to: a variable with a new default is a new unknown.
 */
export class Evaluator implements EvaluatedStack {
  public readonly usedVariables: Set<string> = new Set();
  private readonly references: References;
  private depth: number = 0;
  private steps: number = 0;

  constructor(
    public readonly name: string,
    public readonly config: unknown,
    public readonly options: StackOptions,
    public readonly allStacks: () => readonly Evaluator[],
  ) {
    this.references = new References(this);
  }

  public value(json: unknown, bindings: Bindings = NO_BINDINGS): unknown {
    if (Array.isArray(json)) return json.map((element) => this.value(element, bindings));
    if (isRecord(json)) {
      const entries = Object.entries(json).filter(([key]) => key !== '//');
      return Object.fromEntries(
        entries.map(([key, one]) => [textOf(this.value(key, bindings)), this.value(one, bindings)]),
      );
    }
    if (typeof json !== 'string' || !/[$%]\{/.test(json)) return json;
    const parts = splitTemplate(json);
    return parts ? this.template(parts, bindings) : this.opaque(json, bindings);
  }

  /** The instances of a resource or a module. If their number is not known, one instance stands for all. */
  public instancesOf(block: unknown): BlockInstance[] {
    const [count, each] = ['count', 'for_each'].map((name) => this.value(valueAt(block, name) ?? undefined));
    const enabled = this.value(lifecycleSettings(valueAt(block, 'lifecycle')).enabled ?? undefined);
    const whether = (value: unknown): Truth =>
      maybe(`exists ${textOf(value)}`, reasonFor(derivedUnknown('', value)));
    const exists = enabled === undefined || (booleanOf(enabled) ?? whether(enabled));
    const instance = (key: BlockInstance['key'], bindings: Bindings, when: Truth = true): BlockInstance => {
      const suffix = key === undefined ? '' : `[${JSON.stringify(key)}]`;
      return { key, bindings, suffix, exists: all([exists, when]) };
    };
    const open = (label: string, value: unknown): string => derivedUnknown(label, [this.name, value], label);
    if (exists === false) return [];
    if (count !== undefined) {
      if (!/^\d{1,4}$/.test(textOf(count))) {
        const index = open('count.index', count);
        return [instance(undefined, new Map([['count', { index }]]), whether(count))];
      }
      this.spend(Number(count));
      return Array.from({ length: Number(count) }, (_, index) =>
        instance(index, new Map([['count', { index }]])),
      );
    }
    if (each === undefined) return [instance(undefined, NO_BINDINGS)];
    const entries = Array.isArray(each)
      ? each.map((one) => [textOf(one), one])
      : isRecord(each) && Object.entries(each);
    if (!entries || !isKnown(entries.map(([key]) => key))) {
      const pair = { key: open('each.key', each), value: open('each.value', each) };
      return [instance(undefined, new Map([['each', pair]]), whether(each))];
    }
    this.spend(entries.length);
    return entries.map(([key, value]) => instance(key, new Map([['each', { key, value }]])));
  }

  public nested(work: () => unknown): unknown {
    if (this.depth >= MAX_DEPTH) {
      throw new InputError(`expressions nest more than ${MAX_DEPTH} deep. Flatten them, or pass a plan.`);
    }
    let value: unknown;
    this.depth++;
    try {
      value = work();
    } finally {
      this.depth--;
    }
    // References that refer to others can make a small file large.
    if (textOf(value).length > MAX_LENGTH) {
      throw new InputError('an expression comes to more than 4 MiB. Pass a plan instead.');
    }
    return value;
  }

  private spend(steps: number): void {
    if ((this.steps += steps) > MAX_STEPS) {
      throw new InputError('its loops have more than a million steps. Pass a plan instead.');
    }
  }

  private template(parts: readonly TemplatePart[], bindings: Bindings): unknown {
    const sourceAt = (index: number): string => `${valueAt(parts[index], 'expression')}`;
    const values = parts.map((part, index) => {
      if ('expression' in part) return this.source(part.expression, bindings);
      // `${~` and `~}` remove the white space beside them.
      const text = sourceAt(index - 1).endsWith('~') ? part.text.trimStart() : part.text;
      return sourceAt(index + 1).startsWith('~') ? text.trimEnd() : text;
    });
    return values.length === 1 ? values[0] : values.map(textOf).join('');
  }

  private source(source: string, bindings: Bindings): unknown {
    return this.nested(() => {
      const expression = parseExpression(source);
      return expression ? this.evaluate(expression, bindings) : this.opaque(source, bindings);
    });
  }

  private evaluate(expression: Expression, bindings: Bindings): unknown {
    const each = (list: readonly Expression[]): unknown[] => list.map((one) => this.evaluate(one, bindings));
    if ('literal' in expression) return expression.literal;
    if ('template' in expression) return this.template(expression.template, bindings);
    if ('tuple' in expression) return each(expression.tuple);
    if ('call' in expression) {
      const value = call(expression.call, each(expression.args), this.options.side);
      return this.afterCallsIn(`${expression.call}(`, value);
    }
    if ('name' in expression) return this.reference(expression.name, each(expression.keys), bindings);
    if ('keys' in expression) return descend(this.evaluate(expression.of, bindings), each(expression.keys));
    if ('loop' in expression) return this.loop(expression.loop, bindings);
    if ('object' in expression) {
      return Object.fromEntries(expression.object.map(each).map(([key, value]) => [textOf(key), value]));
    }
    if ('equal' in expression) {
      const [a, b] = each(expression.equal);
      const isPlain =
        typeof a === typeof b &&
        [a, b].every((one) => (typeof one === 'string' ? isExactText(one) : typeof one !== 'object'));
      // Terraform converts a configured attribute to its type, so values of two types may still be equal.
      return isPlain ? (a === b) !== expression.negated : derivedUnknown('==', [a, b, expression.negated]);
    }
    const [condition, ...branches] = expression.choice;
    const test = this.evaluate(condition, bindings);
    const taken = booleanOf(test);
    if (taken === undefined) return derivedUnknown('?', [test, each(branches)]);
    const [chosen, other] = taken ? branches : branches.reverse();
    return this.choose(chosen, other, bindings);
  }

  /** The result of a conditional. The branch that is not chosen can still change its type. */
  private choose(chosen: Expression, other: Expression, bindings: Bindings): unknown {
    const value = this.evaluate(chosen, bindings);
    if (value === null || typeof value === 'string' || valueAt(other, 'literal') === null) return value;
    let otherValue: unknown = null;
    try {
      otherValue = exampleOfType(other) ?? this.exampleOfVariable(other) ?? this.evaluate(other, bindings);
    } catch (error) {
      // Terraform ignores an error in the branch that it does not choose.
      if (!(error instanceof InputError)) throw error;
    }
    return chosenOver(value, otherValue) ?? derivedUnknown('convert', [value, otherValue]);
  }

  /** Some value of a variable's declared type, which we know even without the variable's value. */
  private exampleOfVariable(expression: Expression): unknown {
    if (!('name' in expression) || expression.name !== 'var' || expression.keys.length !== 1) {
      return undefined;
    }
    const name = textOf(valueAt(expression.keys[0], 'literal'));
    return EXAMPLES_BY_TYPE.get(`${valueAt(this.config, 'variable', name, 'type')}`);
  }

  private loop({ variable, list, body }: ForExpression, bindings: Bindings): unknown {
    const elements = this.evaluate(list, bindings);
    const bodyWith = (value: unknown): unknown => this.evaluate(body, new Map(bindings).set(variable, value));
    if (!Array.isArray(elements)) {
      const element = derivedUnknown(`element ${bindings.size}`, elements);
      return derivedUnknown('for', [elements, bodyWith(element)]);
    }
    this.spend(elements.length);
    return elements.map(bodyWith);
  }

  private reference(name: string, keys: readonly unknown[], bindings: Bindings): unknown {
    return bindings.has(name) ? descend(bindings.get(name), keys) : this.references.valueOf(name, keys);
  }

  /** An expression that we do not parse. It changes with its text, and with all that it may refer to. */
  private opaque(source: string, bindings: Bindings): unknown {
    const references = [...new Set(source.match(REFERENCE))].map((reference) => reference.split('.'));
    const values = references.map(([name, ...keys]) => this.reference(name, keys, bindings));
    // What only looks like a reference is part of a literal, which we do not print.
    const named = references
      .filter(
        ([kind, id]) => /^(var|local|data|module)$/.test(kind) || valueAt(this.config, 'resource', kind, id),
      )
      .map((parts) => parts.join('.'));
    const identity = [source, values, [...bindings], IMPURE.test(source) && this.options.side];
    return this.afterCallsIn(source, labelledUnknown(named.join(', ') || 'an expression', identity));
  }

  /** A value comes from outside if its source calls a function such as `file`. */
  private afterCallsIn(source: string, value: unknown): unknown {
    const calls = [...source.matchAll(new RegExp(IMPURE, 'g'))];
    return calls.reduce((result, [, name]) => fromOutside(this, 'function', `${name}()`, result), value);
  }
}
