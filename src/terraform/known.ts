// Works out the values that the app itself fixes: names of resources, locals, and text joined from those.
import { TerraformStack } from 'cdktf';
import { InlinedValue, sharedValue } from './cross-stack';
import { Reference, rewritesOutput } from './internals';
import { Readings } from './readings';
import { locate, resolveReference, resolveWithMarks, withoutMarks } from './references';
import { StackConfig } from './stack-config';
import { mayIgnoreChanges } from '../terraform-rules/lifecycle';
import { configuredValue, NameAttribute, nameAttribute } from '../terraform-rules/name-attributes';
import { getOrAdd } from '../util/collections';
import { splitTemplate, TemplatePart } from '../util/template';

/** A value that the app fixes. */
export interface Known {
  readonly text: string;
  /** Whether Terraform may have it with some letters in another case. */
  readonly anyCase: boolean;
}

/** Where a value is set, and how to get the template that it is set to. */
interface Source {
  readonly read: (config: StackConfig) => string | undefined;
  readonly losesCase?: boolean;
}

function templateOf(value: unknown): string | undefined {
  return typeof value === 'string' || Number.isSafeInteger(value) ? `${value}` : undefined;
}

function attributeOf(config: StackConfig, { type, names }: NameAttribute, id: string): string | undefined {
  const block = config.resource(type, id, [...names, 'count', 'for_each', 'lifecycle']);
  if (!block || (block.count ?? block.for_each) !== undefined) return undefined;
  return mayIgnoreChanges(block.lifecycle, names) ? undefined : templateOf(configuredValue(block, names));
}

function sourceOf(address: string): Source | undefined {
  const [, type, id, name] = /^(\w+)\.([\w-]+)(?:\.(\w+))?$/.exec(address) ?? [];
  if (type === 'local' && name === undefined) return { read: (config) => templateOf(config.local(id)) };
  const attribute = nameAttribute(type, name);
  if (!attribute?.inlined || !attribute.names.includes(name)) return undefined;
  return { read: (config) => attributeOf(config, attribute, id), losesCase: attribute.losesCase };
}

/** The known values, as the grants of one stack see them. */
export class KnownValues {
  /** The known values that come from other stacks. */
  public readonly inlined: InlinedValue[] = [];
  private readonly found: Map<TerraformStack, Map<string, Known | undefined>> = new Map();

  constructor(
    private readonly stack: TerraformStack,
    private readonly readings: Readings,
    /** Whether the values go into policies. Then each stack that one comes from must write the same value. */
    private readonly isBinding: boolean = true,
  ) {}

  /** The value of a template, if all of it is known. */
  public of(parts: readonly TemplatePart[], stack: TerraformStack = this.stack): Known | undefined {
    let [text, anyCase] = ['', false];
    for (const part of parts) {
      const known =
        'text' in part ? { text: part.text, anyCase: false } : this.at(locate(stack, part.expression));
      if (!known) return undefined;
      text += known.text;
      anyCase ||= known.anyCase;
    }
    return { text, anyCase };
  }

  private at(reference: Reference): Known | undefined {
    const found = getOrAdd(this.found, reference.stack, () => new Map<string, Known | undefined>());
    if (!found.has(reference.address)) {
      // A value that leads back to itself stays unknown.
      found.set(reference.address, undefined);
      found.set(reference.address, this.workOut(reference));
    }
    return found.get(reference.address);
  }

  private workOut(reference: Reference): Known | undefined {
    const { stack, address } = reference;
    const source = sourceOf(address);
    if (!source || rewritesOutput(stack)) return undefined;
    const shared = stack === this.stack || !this.isBinding ? undefined : sharedValue(reference, source.read);
    const template = this.readings.take(stack, address, source.read);
    const parts = template === undefined ? undefined : splitTemplate(template);
    const known = parts && this.of(parts, stack);
    if (!known) return undefined;
    if (shared) {
      this.inlined.push({ shared, template });
      shared.inlinedAs = { template, isStillKnown: () => isKnownNow(reference) };
    }
    return source.losesCase && /[A-Z]/.test(known.text) ? { ...known, anyCase: true } : known;
  }
}

function isKnownNow({ stack, address }: Reference): boolean {
  return new KnownValues(stack, new Readings()).of([{ expression: address }]) !== undefined;
}

/** What text with tokens stands for at this moment. */
interface Peek {
  /** Its value, if the app fixes it. */
  readonly known?: string;
  /** Its template, if it resolves to text. */
  readonly template?: string;
  /** What it refers to, if it is one expression. */
  readonly reference?: Reference;
}

/** Looks at text with tokens, and changes nothing in any stack. */
export function peekAt(stack: TerraformStack, text: string, readings: Readings = new Readings()): Peek {
  const resolved = resolveReference(stack, text) ?? resolveWithMarks(stack, text);
  if (typeof resolved !== 'string' && typeof resolved !== 'number') return {};
  const parts = splitTemplate(`${resolved}`);
  return {
    known: parts && new KnownValues(stack, readings, false).of(parts)?.text,
    template: withoutMarks(stack, `${resolved}`),
    reference:
      parts?.length === 1 && 'expression' in parts[0] ? locate(stack, parts[0].expression) : undefined,
  };
}
