// Reads a stack that is still in memory into a model.
import { TerraformProvider, TerraformStack } from 'cdktf';
import { outputOf } from './stack-output';
import { SYSTEM_POLICIES } from '../datahub/system-policies';
import { IdentityName } from '../evaluator/identity';
import { Model } from '../evaluator/model';
import { parseStrictly } from '../evaluator/policy';
import { Rule } from '../evaluator/rule';
import { isAccountId } from '../ram/account';
import { PrincipalName } from '../ram/principal';
import { documentOf } from '../ram/statement';
import { Additions, modelOf } from '../readers/models/make-models';
import { Resource } from '../readers/resources/resource';
import { terraformFacts } from '../readers/resources/resource-facts';
import { StackConfigs } from '../readers/stacks/stack-configs';
import { toTemplate } from '../terraform/escape';
import { Grantees } from '../terraform/grantees';
import { attachmentType, POLICY_TYPE } from '../terraform-rules/resource-types';

const providerKey = (alias: string | undefined): string => (alias ? `alicloud.${alias}` : 'alicloud');

/** A stack as the evaluator sees it. */
export class SynthesizedStack {
  public readonly grantees: Grantees;
  /** What the stack deploys, which decides every answer. */
  public readonly deployed: Model;
  private readonly configs: StackConfigs;
  private readonly makeByGrant: () => Model;
  private grantModel?: Model;

  constructor(
    private readonly stack: TerraformStack,
    additions: Additions,
  ) {
    const { grantees, configs, grantAddresses } = outputOf(stack);
    this.grantees = grantees;
    this.configs = new StackConfigs(configs, { ...additions, stacks: [stack.node.path] });
    // A question may be about a provider that has no resources yet.
    for (const { alias } of stack.allProviders()) {
      this.configs.sites.siteOf(stack.node.path, providerKey(alias));
    }
    const read = this.configs.read();
    const facts = terraformFacts(read, parseStrictly);
    this.deployed = modelOf(facts, additions).checked();
    const resources = [
      ...read.resources.filter(({ address }) => !grantAddresses.has(address)),
      ...this.grantResources(),
    ];
    this.makeByGrant = (): Model =>
      modelOf(terraformFacts({ ...read, resources }, parseStrictly), additions, { code: facts });
  }

  /** The same with a policy for each grant, named by its path, which explains the answers. */
  public get byGrant(): Model {
    return (this.grantModel ??= this.makeByGrant());
  }

  /** Policy text with its unknowns worked out, as far as the stack fixes them. */
  public evaluate(text: string): string {
    return `${this.configs.evaluator(this.stack.node.path).value(toTemplate(text))}`;
  }

  public identityOf(principal: PrincipalName, provider: TerraformProvider | undefined): IdentityName {
    const { accounts, wholeAccounts, credentials } = this.deployed.input;
    const account = accounts.nameOf(this.siteOf(provider));
    // A provider without resources names no account, and so takes that of an export.
    const isRenamed = !credentials.has(account) && !isAccountId(account) && wholeAccounts.length > 0;
    return { ...principal, account: isRenamed ? wholeAccounts[0] : account };
  }

  public rulesOf(
    principal: PrincipalName,
    provider: TerraformProvider | undefined,
  ): { deployed: Rule[]; byGrant: Rule[] } {
    const who = this.identityOf(principal, provider);
    const [deployed, byGrant] = [this.deployed, this.byGrant].map((model) => [
      ...model.rulesOf(who),
      ...model.unreadAllows,
    ]);
    return { deployed, byGrant };
  }

  private siteOf(provider: TerraformProvider | undefined): string {
    return this.configs.sites.siteOf(this.stack.node.path, providerKey(provider?.alias)).key;
  }

  private grantResources(): Resource[] {
    const policies = new Map<string, Resource>();
    const attachments = this.grantees.all.flatMap(({ principal, providerInfo, grants }) => {
      const shared = { account: this.siteOf(providerInfo.provider), exists: true };
      return grants.map((grant): Resource => {
        const address = grant.owner.node.path;
        if (!policies.has(address)) {
          const document = this.evaluate(
            documentOf(
              typeof grant.access === 'string'
                ? [SYSTEM_POLICIES.get(grant.access)!]
                : this.grantees.statementsOf(grant),
            ),
          );
          policies.set(address, {
            ...shared,
            address,
            type: POLICY_TYPE,
            attributes: { policy_name: address, policy_document: document },
          });
        }
        const attributes = {
          policy_name: address,
          policy_type: 'Custom',
          [`${principal.kind}_name`]: this.evaluate(principal.name),
        };
        return { ...shared, address, type: attachmentType(principal), attributes };
      });
    });
    return [...policies.values(), ...attachments];
  }
}
