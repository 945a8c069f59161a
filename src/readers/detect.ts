// Tells what kind of input some JSON is, and reads it as that.
import { exportFacts, isExport } from './export/export-file';
import { Facts } from './facts';
import { PlanOrState } from './plan/plan-or-state';
import { secretsIn } from './plan/secrets';
import { bareFacts, policyInReply, supplementFacts } from './policy/single-policy';
import { ReadOptions } from './read-options';
import { terraformFacts } from './resources/resource-facts';
import { appFacts } from './stacks/app';
import { InputError } from '../evaluator/errors';
import { DocumentParser, Parsed } from '../evaluator/policy';
import { isRecord } from '../util/input';

export interface Source {
  readonly facts: Facts;
  /** For a plan, the facts before it is applied. */
  readonly before?: () => Facts;
  /** What it can add to another input. */
  readonly supplement?: Facts;
  /** Texts of a plan or a state that may not be printed. */
  readonly secrets?: readonly string[];
}

/** The stack that some JSON is, under the name ''. */
export function stackIn(json: unknown): Map<string, unknown> | undefined {
  const keys =
    isRecord(json) && !isExport(json) && !('format_version' in json) && !('lineage' in json)
      ? Object.keys(json)
      : [];
  const isStack =
    keys.some((key) => /^(resource|provider|terraform|module)$/.test(key)) &&
    !keys.some((key) => /^statement/i.test(key));
  return isStack ? new Map([['', json]]) : undefined;
}

export function fromJson(
  label: string,
  parsed: Parsed,
  parse: DocumentParser,
  options: ReadOptions = {},
): Source {
  const json = parsed.value;
  const has = (pattern: RegExp): boolean =>
    isRecord(json) && Object.keys(json).some((key) => pattern.test(key));
  if (isExport(json)) {
    const facts = exportFacts(json, parse);
    return { facts, supplement: facts };
  }
  // Terraform's other JSON output has a format_version too, and must not pass for an empty state.
  const isShown =
    has(/^(values|planned_values|resource_changes|errored)$/) ||
    !has(/^(?!(format|terraform)_version$|checks$)/);
  if (isRecord(json) && 'format_version' in json && isShown) {
    const shown = new PlanOrState(json, options);
    return {
      facts: terraformFacts(shown.after(), parse),
      secrets: secretsIn(json, shown.configuration),
      before: shown.isPlan ? () => terraformFacts(shown.before(), parse) : undefined,
    };
  }
  if (has(/^lineage$/)) {
    throw new InputError("this is Terraform's own state file. Pass the output of `terraform show -json`.");
  }
  const stack = stackIn(json);
  if (stack) return { facts: appFacts(stack, options, parse) };

  const reply = policyInReply(json, parse);
  if (reply) return { facts: bareFacts(label, reply), supplement: supplementFacts(label, reply) };
  if (has(/^stacks$/)) throw new InputError("this is CDKTF's manifest. Pass its folder.");
  if (has(/^\s*(statements?|version)\s*$/i) && !has(/^(name|dependencies)$/)) {
    return { facts: bareFacts(label, { text: parsed }) };
  }
  if (has(/^Effect$/)) {
    throw new InputError('this is one statement. Put it in {"Version":"1","Statement":[…]}.');
  }
  throw new InputError(
    'this is no kind of input that we read. Pass a cdktf.out folder, a cdk.tf.json, `terraform show -json` of a ' +
      'plan or a state, a RAM policy, a GetPolicy reply, or an export.',
  );
}

export function supplementOf(label: string, { supplement }: Source): Facts {
  if (supplement) return supplement;
  throw new InputError(
    `${label}: this does not name its policy or role. Pass a saved reply of GetPolicy or GetRole, or an export.`,
  );
}
