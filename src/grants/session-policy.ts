import { Construct } from 'constructs';
import { arnPrefix } from '../datahub/resource-form';
import { merge } from '../ram/merge';
import { MAX_SESSION_POLICY_BYTES } from '../ram/quotas';
import { render, Statement } from '../ram/statement';
import { Declaration, isUnder, setSink, ValueResolver } from '../terraform/declaration';
import { hasToken, isListToken } from '../terraform/props';
import { PropError, refuse } from '../util/input';
import { byteSize } from '../util/unknown';

function checkNoToken(prop: string, text: string): string {
  if (hasToken(text) || isListToken(text)) {
    refuse(prop, text, 'is a token, and no Terraform evaluates a session policy', 'Pass the value itself.');
  }
  return text;
}

const LITERALS: ValueResolver = {
  value: checkNoToken,
  addresses: (prop, texts) => texts.map((text) => checkNoToken(prop, text)),
};

/**
 * A scope that stands in for a stack, to get the policy JSON of grants, as for STS's AssumeRole.
 *
 * Each grant in it needs a `region`, and names the one role that will be assumed.
 */
export class SessionPolicy extends Construct {
  private readonly grants: Map<Declaration, Statement[]> = new Map();
  private principal?: string;

  constructor() {
    super(undefined as unknown as Construct, 'SessionPolicy');
    setSink(this, {
      add: (declaration) => this.add(declaration),
      dependency: ({ owner }) => {
        throw new Error(
          `${owner.node.path}: a session policy deploys nothing. Depend on a grant in a stack.`,
        );
      },
    });
  }

  /** The merged, minified policy document. */
  public toJson(): string {
    const statements = [...this.grants].flatMap(([grant, own]) => (isUnder(grant, this) ? own : []));
    if (statements.length === 0) {
      throw new Error('SessionPolicy: there are no grants in it. Pass it as the scope of one or more.');
    }
    const document = render(merge(statements));
    if (byteSize(document) > MAX_SESSION_POLICY_BYTES) {
      throw new Error(
        `SessionPolicy: the document has ${byteSize(document)} bytes, and STS takes ` +
          `${MAX_SESSION_POLICY_BYTES}. Name fewer topics, or use a prefix such as "orders_*".`,
      );
    }
    return document;
  }

  private add(declaration: Declaration): void {
    const { principals, region, accountId = '*', dependsOn, access } = declaration;
    if (typeof access === 'string') {
      throw new PropError(`${access} is a system policy, and has no JSON of ours. Use another grant.`);
    }
    if (dependsOn !== undefined) {
      throw new PropError('dependsOn has no effect, since a session policy deploys nothing. Leave it out.');
    }
    if (region === undefined) {
      refuse('region', region, 'has no provider to come from', 'Set it; "*" means every region.');
    }
    const names = principals.map(({ kind, name }) => `${kind}/${name}`);
    const principal = this.principal ?? names[0];
    const other = names.find((name) => name !== principal);
    if (other) {
      refuse(
        'principals',
        other,
        `would share one document with "${principal}"`,
        'Make a SessionPolicy for each.',
      );
    }
    this.grants.set(
      declaration,
      access(LITERALS, arnPrefix(checkNoToken('region', region), checkNoToken('accountId', accountId))),
    );
    this.principal = principal;
  }
}
