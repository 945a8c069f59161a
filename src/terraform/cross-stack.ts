// `App.synth` writes one stack before it runs the Aspects of the next. These checks stop a synthesis in which
// a stack's grants and another stack's file would disagree.
import { ISynthesisSession, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { beforeWriting, hasOutput, Reference } from './internals';
import { withoutMarks } from './references';
import { StackConfig } from './stack-config';
import { getOrAdd } from '../util/collections';

/** What a value is set to. It is `undefined` if the stack gives it no fixed value. */
type Template = string | undefined;

/** The templates that one synthesis has found for a shared value. They must all be equal. */
interface Comparison {
  written?: { readonly template: Template };
  readonly byReader: Map<TerraformStack, Template>;
}

/** A value of one stack, such as a user's name, that the grants of other stacks refer to. */
export interface SharedValue extends Reference {
  readonly read: (config: StackConfig) => Template;
  readonly comparisons: Map<ISynthesisSession, Comparison>;
  /** Set once another stack has put the value into its policies as plain text. */
  inlinedAs?: { readonly template: Template; isStillKnown(): boolean };
}

/** A shared value that went into a stack's policies as plain text, and its template at that time. */
export interface InlinedValue {
  readonly shared: SharedValue;
  readonly template: Template;
}

const comparisonOf = ({ comparisons }: SharedValue, session: ISynthesisSession): Comparison =>
  getOrAdd(comparisons, session, (): Comparison => ({ byReader: new Map() }));

/** Either stack may be written first, so both call this. */
function checkAgreement({ stack, address }: SharedValue, { written, byReader }: Comparison): void {
  const show = (template: Template): string =>
    template === undefined ? 'no fixed value' : JSON.stringify(withoutMarks(stack, template));
  for (const [reader, template] of byReader) {
    if (!written || written.template === template) continue;
    throw new Error(
      `${reader.node.path}: its grants take ${address} of the stack "${stack.node.path}" to be ` +
        `${show(template)}, but that stack writes ${show(written.template)}. An Aspect changed ` +
        'it after one of the two was written. Create the stack that sets it first, and change it only in ' +
        "that stack's own Aspects.",
    );
  }
}

const SHARED_VALUES_ID = 'cdktf-alicloud-datahub-access-shared-values';

/** The shared values of one stack. It reads them just before that stack is written. */
class SharedValues extends Construct {
  public static of(stack: TerraformStack): SharedValues {
    return (stack.node.tryFindChild(SHARED_VALUES_ID) as SharedValues | undefined) ?? new SharedValues(stack);
  }

  public readonly byAddress: Map<string, SharedValue> = new Map();

  private constructor(stack: TerraformStack) {
    super(stack, SHARED_VALUES_ID);
    beforeWriting(this, (session) => {
      const config = new StackConfig(stack);
      let needsOutputs = false;
      for (const value of this.byAddress.values()) {
        const template = value.read(config);
        const comparison = comparisonOf(value, session);
        comparison.written = { template };
        checkAgreement(value, comparison);
        const { inlinedAs } = value;
        needsOutputs ||=
          inlinedAs !== undefined && inlinedAs.template !== template && !inlinedAs.isStillKnown();
      }
      // An Aspect of this stack has made a value unknown. A later stack then has to read it from an output.
      for (const { address, inlinedAs } of needsOutputs ? this.byAddress.values() : []) {
        if (inlinedAs) stack.registerOutgoingCrossStackReference(address);
      }
    });
  }
}

/** The record of a value that another stack refers to. From now on, its own stack checks it before it is written. */
export function sharedValue(reference: Reference, read: SharedValue['read']): SharedValue {
  const { byAddress } = SharedValues.of(reference.stack);
  return getOrAdd(byAddress, reference.address, () => ({ ...reference, read, comparisons: new Map() }));
}

/** For each stack, the outputs that its grants have added to other stacks since it was prepared. */
const LATE_OUTPUTS = new WeakMap<TerraformStack, Reference[]>();

/** Call it before CDKTF makes the outputs for these references. */
export function noteOutputs(reader: TerraformStack, references: readonly Reference[]): void {
  const missing = references.filter((reference) => !hasOutput(reference));
  if (missing.length > 0) LATE_OUTPUTS.set(reader, [...(LATE_OUTPUTS.get(reader) ?? []), ...missing]);
}

/** While the stacks are being prepared none is written, so every output so far is in time. */
export function notePrepared(reader: TerraformStack): void {
  LATE_OUTPUTS.delete(reader);
}

export function checkOtherStacks(
  reader: TerraformStack,
  inlined: readonly InlinedValue[],
  session: ISynthesisSession,
): void {
  for (const { shared, template } of inlined) {
    const comparison = comparisonOf(shared, session);
    comparison.byReader.set(reader, template);
    checkAgreement(shared, comparison);
  }
  const late = LATE_OUTPUTS.get(reader)?.find(({ stack }) => stack.node.id in session.manifest.stacks);
  if (late) {
    throw new Error(
      `${reader.node.path}: an Aspect gave a grant ${late.address} of the stack "${late.stack.node.path}", ` +
        'which is written already and has no output for it. Pass that value to the grant before app.synth().',
    );
  }
  // The manifest has listed the stack's dependencies already, and a late value may have added one.
  const { dependencies } = session.manifest.forStack(reader);
  const paths = reader.dependencies.map((stack) => stack.node.path);
  dependencies.push(...paths.filter((path) => !dependencies.includes(path)));
}
