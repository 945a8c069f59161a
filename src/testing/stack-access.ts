import { TerraformProvider, TerraformStack } from 'cdktf';
import type * as answers from './answers';
import {
  AccessAnswer,
  AccessDecision,
  AccessRequest,
  ExpectedAccess,
  SnapshotOptions,
  StackAccessOptions,
} from './questions';
import { IPrincipal } from '../ram/principal';

/**
 * Questions and assertions about a stack, for any test runner. An assertion throws an `Error` when it fails.
 *
 * It reads all the RAM policies, attachments and group memberships that the stack would deploy, yours included.
 */
export class StackAccess {
  /**
   * Reads the stack as it is now.
   * @param stack the stack, with all its grants in place
   * @param provider an aliased provider, to ask about the principals of its account
   * @param options variables' values, and other facts that the stack does not give
   */
  public static of(
    stack: TerraformStack,
    provider?: TerraformProvider,
    options: StackAccessOptions = {},
  ): StackAccess {
    if (!TerraformStack.isStack(stack)) {
      throw new Error('StackAccess.of: this is not a stack. Pass a TerraformStack.');
    }
    if (provider !== undefined && !TerraformProvider.isTerraformProvider(provider)) {
      throw new Error(
        'StackAccess.of: the second argument is not a provider. Pass options as StackAccess.of(stack, undefined, options).',
      );
    }
    // Loaded here, so that a synthesis does not pay for the evaluator.
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    const { Answers }: typeof answers = require('./answers');
    return new StackAccess(new Answers(stack, provider, options));
  }

  private constructor(private readonly asked: answers.Answers) {}

  /** Whether the principal can make the request. */
  public ask(principal: IPrincipal, request: AccessRequest): AccessDecision {
    return this.asked.ask(principal, request);
  }

  /** Fails unless the request is allowed for certain, and then gives the grant that is missing. */
  public assertCan(principal: IPrincipal, request: AccessRequest): void {
    this.asked.expect(AccessAnswer.ALLOWED, principal, request);
  }

  /** Fails unless the request is denied for certain, and then names the grant that allows it. */
  public assertCannot(principal: IPrincipal, request: AccessRequest): void {
    this.asked.expect(AccessAnswer.DENIED, principal, request);
  }

  /**
   * Fails if, under any conditions, the principal may do anything in DataHub beyond what is listed.
   *
   * It is an upper bound: use `assertCan` for what must work. Listing ListShard, MergeShard and SplitShard together
   * admits the `dhs:*Shard` of `ShardScalingGrant`.
   */
  public assertCanOnly(principal: IPrincipal, expected: ExpectedAccess[]): void {
    this.asked.assertCanOnly(principal, expected);
  }

  /**
   * Fails if anyone but these principals may make the request, under any conditions.
   *
   * Here a project or a topic may end in `*`, and a name or a region that is left out means any. The members of a
   * listed group may have the access through that group.
   */
  public assertOnly(principals: IPrincipal[], request: AccessRequest): void {
    this.asked.assertOnly(principals, request);
  }

  /** The stack's access as sorted text, one fact a line. It is the text of `datahub-access snapshot`. */
  public snapshot(options: SnapshotOptions = {}): string {
    return this.asked.snapshot(options);
  }
}
