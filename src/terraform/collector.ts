import {
  Annotations,
  Aspects,
  IResolveContext,
  ISynthesisSession,
  Lazy,
  TerraformElement,
  TerraformStack,
} from 'cdktf';
import { Construct } from 'constructs';
import { applyAspects, aspectsHaveRun, noteVisits } from './aspects';
import { addressOf, Block, BlockSpec, movesTo } from './block';
import { checkCdktnAlias } from './cdktn';
import { checkOtherStacks, notePrepared } from './cross-stack';
import { Declaration, GrantSink, isUnder, ownSink, setSink } from './declaration';
import { Grantees } from './grantees';
import { Fragment, movesInHcl } from './hcl';
import { aspectsOf, beforeWriting } from './internals';
import { layOut } from './layout';
import { warnOfNames } from './name-warnings';
import { hash } from './naming';
import { verbatim } from './own-resource';
import { PolicyBlock } from './policy-block';
import { prepareTokens } from './prepare';
import { NO_PROVIDER } from './providers';
import { Move } from '../terraform-rules/addresses';
import { POLICY_TYPE } from '../terraform-rules/resource-types';
import { getOrAdd } from '../util/collections';

/** How often Aspects may answer new resources of ours with changes that bring yet more. */
const MAX_ROUNDS = 20;

const gateId = (addresses: readonly string[]): string => `datahub_granted_${hash(addresses)}`;

/**
 * Gathers a stack's grants, and keeps their resources up to date.
 *
 * It makes a draft while `App.synth` prepares the stacks, in time for references between them and for Aspects to
 * visit. Aspects can change what the draft was made from, so it settles the resources before they are written.
 */
export class Collector extends TerraformElement implements GrantSink {
  public static of(stack: TerraformStack): Collector {
    const existing = Collector.find(stack);
    if (existing) return existing;
    checkCdktnAlias(stack);
    return new Collector(stack);
  }

  public static find(stack: TerraformStack): Collector | undefined {
    return ownSink(stack) as Collector | undefined;
  }

  private declarations: Declaration[] = [];
  private readonly awaited: Map<Declaration, string> = new Map();
  private readonly blocks: Map<string, Block> = new Map();
  private readonly warned: Set<string> = new Set();
  /** The blocks that are newer than the list from which the stack is writing its elements. */
  private unlisted: Block[] = [];
  /** We write them all at once, since CDKTF copies the whole list for each element that adds to it. */
  private moves: Move[] = [];
  private built?: Grantees;
  /** How far the present synthesis has come. A step skips reading the grants if an earlier step has done it. */
  private stage?: 'drafted' | 'final';

  private constructor(stack: TerraformStack) {
    super(stack, 'cdktf-alicloud-datahub-access');
    setSink(stack, this);
    Aspects.of(this).add({
      // `Testing.synth` prepares nothing. And the stack's Aspects, which go on to our resources, may have set values.
      visit: (node) =>
        void (node === this && (this.stage !== 'drafted' || aspectsOf(stack)?.length) && this.draft()),
    });
    this.node.addValidation({
      validate: () => {
        if (!this.built) this.settle();
        return [];
      },
    });
    beforeWriting(this, (session) => this.finish(session));
  }

  public add(declaration: Declaration): void {
    this.declarations.push(declaration);
    this.invalidate();
  }

  public dependency(declaration: Declaration): string {
    return getOrAdd(this.awaited, declaration, () => {
      this.invalidate();
      return Lazy.stringValue({ produce: (context) => this.reference(declaration, context) });
    });
  }

  /** Makes the next synthesis work out the resources again. */
  public invalidate(): void {
    this.built = undefined;
    this.stage = undefined;
  }

  /** The addresses of the resources that come from grants. */
  public get addresses(): ReadonlySet<string> {
    return new Set(this.blocks.keys());
  }

  /** Brings the resources up to date, with all that Aspects do to them, and gives the resolved grants. */
  public settle(): Grantees {
    const stack = this.cdktfStack;
    this.stage = undefined;
    let grantees = this.update();
    if (aspectsHaveRun(stack)) {
      noteVisits(stack);
      for (let round = 0; applyAspects(this); round++) {
        if (round === MAX_ROUNDS) {
          throw new Error(
            `${stack.node.path}: Aspects keep adding DataHub policies as they visit the new ones. ` +
              'Do not make a grant for each policy or attachment that an Aspect visits.',
          );
        }
        grantees = this.update();
      }
    }
    for (const block of this.blocks.values()) {
      if (block instanceof PolicyBlock) block.checkTags((value) => grantees.tokens.resolve(value, false));
    }
    this.showWarnings(grantees);
    return grantees;
  }

  /** A stack asks all its elements for this before it writes any, and not when it is only being prepared. */
  public toMetadata(): object {
    this.unlisted = this.stage === 'final' ? [] : this.newBlocksAfterSettling();
    this.stage = undefined;
    return {};
  }

  public toTerraform(): object {
    return {
      resolve: (context: IResolveContext): object => {
        if (!context.preparing) return verbatim(joinFragments(this.unlisted.splice(0), this.moves));
        this.draft();
        notePrepared(this.cdktfStack);
        return {};
      },
    };
  }

  public toHclTerraform(): object {
    const { path } = this.cdktfStack.node;
    if (this.unlisted.splice(0).length > 0) {
      throw new Error(
        `${path}: DataHub grants changed after the stack was prepared, so HCL output would be wrong. ` +
          'Use App.synth, or synthesize JSON.',
      );
    }
    if (this.built?.readings.areUnchanged('hcl') === false) {
      throw new Error(
        `${path}: an override on a stack changes a name or a provider that DataHub grants use, but CDKTF ` +
          'leaves such overrides out of HCL. Put the override on the resource or provider, or synthesize JSON.',
      );
    }
    return this.moves.length > 0 ? { moved: movesInHcl(this.moves) } : {};
  }

  /** In `App.synth`, this comes after Aspects and validations, and before the stack lists its elements. */
  private finish(session: ISynthesisSession): void {
    const stack = this.cdktfStack;
    // An Aspect may have added validations to the new blocks.
    if (this.newBlocksAfterSettling().length > 0 && !session.skipValidation) stack.runAllValidations();
    // Like a plain resource, a grant needs no provider in `Testing.synth`. A deploy would load a wrong one.
    const stranded = this.built!.all.find(({ providerInfo }) => !providerInfo.provider);
    if (stranded) throw new Error(`${stranded.grants[0].owner.node.path}: ${NO_PROVIDER}`);
    checkOtherStacks(stack, this.built!.tokens.known.inlined, session);
    warnOfNames(this.built!, this.declarations, session);
    this.showWarnings(this.built!);
    this.stage = 'final';
  }

  private showWarnings({ warnings }: Grantees): void {
    for (const [message, owner] of warnings) {
      if (!this.warned.has(message)) Annotations.of(owner).addWarning(message);
      this.warned.add(message);
    }
  }

  private newBlocksAfterSettling(): Block[] {
    const before = new Set(this.blocks.values());
    this.settle();
    return [...this.blocks.values()].filter((block) => !before.has(block));
  }

  private draft(): void {
    try {
      this.update();
    } catch {
      // An Aspect may yet supply what is missing. If none does, `settle` meets the same error.
      prepareTokens(this.cdktfStack, this.declarations);
    }
    this.stage = 'drafted';
  }

  private update(): Grantees {
    const stack = this.cdktfStack;
    // CDKTF does not tell us when a grant is removed from the tree.
    const kept = this.declarations.filter((declaration) => isUnder(declaration, stack));
    if (kept.length === this.declarations.length && this.built?.readings.areUnchanged('json')) {
      return this.built;
    }
    this.declarations = kept;
    this.invalidate();
    const grantees = new Grantees(stack);
    for (const declaration of kept) grantees.add(declaration);
    const specs = [...layOut(grantees), ...this.gates(grantees)];
    this.moves = specs.flatMap((spec) => movesTo(spec, () => grantees.readings.movesOf(stack)));
    this.place(specs);
    return (this.built = grantees);
  }

  private place(specs: readonly BlockSpec[]): void {
    const wanted = new Map(specs.map((spec) => [addressOf(spec), spec]));
    for (const [address, block] of this.blocks) {
      if (wanted.has(address)) continue;
      block.withdraw();
      this.blocks.delete(address);
    }
    for (const [address, spec] of wanted) {
      const Type = spec.type === POLICY_TYPE ? PolicyBlock : Block;
      getOrAdd(this.blocks, address, () => new Type(this, spec)).update(spec);
    }
  }

  private reference(declaration: Declaration, context: IResolveContext): string | undefined {
    if (!isUnder(declaration, this.cdktfStack)) {
      throw new Error(
        `${declaration.owner.node.path}: this grant was removed. Take it out of dependsOn too.`,
      );
    }
    const dependent = TerraformStack.of(context.scope);
    if (dependent !== this.cdktfStack) {
      // `depends_on` cannot leave a stack; the order of the stacks has the same effect.
      dependent.addDependency(this.cdktfStack);
      return undefined;
    }
    // The principals may not be known yet, and nothing is written from this pass.
    if (context.preparing) return undefined;
    const addresses = (this.built ?? new Grantees(dependent)).addressesOf(declaration);
    const address = addresses.length === 1 ? addresses[0] : `terraform_data.${gateId(addresses)}`;
    return context.suppressBraces ? address : `\${${address}}`;
  }

  /** A dependency is one address, so a grant to several principals gets a resource that waits for them all. */
  private gates(grantees: Grantees): BlockSpec[] {
    const gates = new Map<string, BlockSpec>();
    for (const declaration of this.awaited.keys()) {
      if (!isUnder(declaration, this.cdktfStack)) continue;
      const after = grantees.addressesOf(declaration);
      const id = gateId(after);
      if (after.length > 1) gates.set(id, { type: 'terraform_data', id, attributes: {}, after });
    }
    return [...gates.keys()].sort().map((id) => gates.get(id)!);
  }
}

/** The JSON of some blocks and moves, for another element to hand in. */
function joinFragments(blocks: readonly Block[], moves: readonly Move[]): Fragment {
  const joined: Fragment = moves.length > 0 ? { moved: [...moves] } : {};
  for (const block of blocks) {
    const fragment = block.toTerraform();
    for (const [type, byId] of Object.entries(fragment.resource ?? {})) {
      Object.assign(((joined.resource ??= {})[type] ??= {}), byId);
    }
    for (const key of ['moved', 'import'] as const) {
      if (fragment[key]) (joined[key] ??= []).push(...fragment[key]);
    }
  }
  return joined;
}

/** The nearest session policy or stack around a construct. */
export function sinkOf(construct: Construct): GrantSink {
  for (let scope: Construct | undefined = construct; scope; scope = scope.node.scope) {
    const sink = ownSink(scope);
    if (sink) return sink;
    if (TerraformStack.isStack(scope)) break;
  }
  return Collector.of(TerraformStack.of(construct));
}
