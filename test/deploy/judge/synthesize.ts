// Writes one version of a team as its `cdktf.out`, with the real constructs. No provider has a key.
import { App, TerraformHclModule, TerraformStack, TerraformVariable } from 'cdktf';
import { addOtherServices } from './synthesize-other-services';
import {
  documentOf,
  GROUP,
  nameIn,
  OFFICE,
  ownPolicy,
  PRINCIPALS,
  ROLE,
  Rule,
  Stack,
  Team,
  trusting,
  variablesOf,
} from './team';
import * as lib from '../../../src';
import { nameOf, ownResource } from '../../support/shop';

const { Operation, PubSubMode } = lib;

class TeamStack extends TerraformStack {
  private readonly vars: Record<string, string> = {};
  private readonly created: Record<string, ReturnType<typeof ownResource>> = {};

  constructor(
    app: App,
    private readonly team: Team,
    private readonly spec: Stack,
  ) {
    super(app, spec.name);
    const { accountId, declaration } = team.told[spec.name];
    const provider = new lib.AlicloudProvider(this, 'alicloud', { region: 'cn-hangzhou' });
    if (accountId) provider.addOverride('account_id', accountId);
    for (const name of variablesOf(team)) {
      this.vars[name] = new TerraformVariable(this, name, {
        type: 'string',
        default: spec.defaults[name],
      }).stringValue;
    }
    for (const principal of spec.creates ? PRINCIPALS : []) {
      const [kind, id] = principal.split('/');
      this.created[principal] = ownResource(this, `alicloud_ram_${kind}`, id, {
        name: nameIn(team, spec, principal, this.vars.env),
        ...(principal === ROLE && { document: documentOf(spec.trusted.map(trusting)) }),
      });
    }
    this.addMembers();
    for (const rule of spec.rules) this.addRule(rule);
    if (spec.others) {
      const name = (thing: string) => nameIn(team, spec, thing, this.vars.env);
      addOtherServices(this, team, spec.others, name, Object.values(this.created));
    }
    const modules = spec.network ? [this.addNetwork(spec.network)] : [];
    if (declaration) {
      const { account, vars, unrelated } = declaration;
      lib.DataHubReview.set(this, { account, vars, unrelated: unrelated ? modules : undefined });
    }
  }

  private nameOf(principal: string) {
    if (principal === 'variable') return this.vars.who;
    const { refersTo } = this.spec;
    if (!refersTo) return nameIn(this.team, this.spec, principal, this.vars.env);
    return nameOf((this.node.scope!.node.findChild(refersTo) as TeamStack).created[principal]);
  }

  /** What names a principal of this stack without a reference has to wait for it. */
  private waitFor(...principals: string[]) {
    const waits = this.spec.creates && (!this.spec.refersTo || principals.includes('variable'));
    return waits ? { dependsOn: Object.values(this.created) } : {};
  }

  private addMembers() {
    const { members } = this.spec;
    const add = (type, id, users) =>
      ownResource(this, type, id, { group_name: this.nameOf(GROUP), ...users }, this.waitFor());
    if (this.team.membership === 'each') {
      for (const user of members) {
        add('alicloud_ram_user_group_attachment', `member-${user.split('/')[1]}`, {
          user_name: this.nameOf(user),
        });
      }
    } else if (members.length > 0) {
      add('alicloud_ram_group_membership', 'members', {
        user_names: members.map((user) => this.nameOf(user)),
      });
    }
  }

  private addNetwork(cidr: string) {
    const config = { source: './network', variables: { cidr }, skipAssetCreationFromLocalModules: true };
    return new TerraformHclModule(this, 'network', config);
  }

  private addRule(rule: Rule) {
    const kind = rule.principal === 'variable' ? 'user' : rule.principal.split('/')[0];
    const topics = rule.topics.map((topic) => (topic === 'variable' ? this.vars.topic : topic));
    const who = {
      principals: [lib.Principal[kind](this.nameOf(rule.principal))],
      ...this.waitFor(rule.principal),
    };
    const office = rule.office ? { sourceIps: [OFFICE] } : undefined;
    const inShop = { ...who, project: 'shop' };
    const id = `rule-${rule.id}`;
    const grant = (mode) => new lib.PubSubGrant(this, id, { ...inShop, topics, mode, conditions: office });
    const deny = (...operations) =>
      new lib.DataHubDeny(this, id, { ...inShop, topics, operations, unless: office });
    const makers: Record<Rule['kind'], () => unknown> = {
      publish: () => grant(PubSubMode.PUBLISH),
      subscribe: () => grant(PubSubMode.SUBSCRIBE),
      project: () =>
        new lib.DataHubProjectAccess(this, id, {
          ...inShop,
          level: lib.ProjectAccessLevel.READ,
          conditions: office,
        }),
      'system policy': () =>
        new lib.DataHubAccountAccess(this, id, { ...who, level: lib.AccountAccessLevel.READ_ONLY }),
      'own policy': () => this.addOwnPolicy(rule, kind, topics),
      'deny writing': () => deny(Operation.PUT_RECORDS),
      'deny reading': () => deny(Operation.GET_RECORDS, Operation.GET_CURSOR),
    };
    makers[rule.kind]();
  }

  /** A policy that the team writes without the library. */
  private addOwnPolicy(rule: Rule, kind: string, topics: string[]) {
    const statement = {
      Effect: 'Allow',
      Action: 'dhs:*Records',
      Resource: topics.map((topic) => `acs:dhs:*:*:projects/shop/topics/${topic}`),
      ...(rule.office && { Condition: { IpAddress: { 'acs:SourceIp': [OFFICE] } } }),
    };
    const policy = ownResource(this, 'alicloud_ram_policy', `policy-${rule.id}`, {
      policy_name: nameIn(this.team, this.spec, ownPolicy(rule.id), this.vars.env),
      policy_document: documentOf([statement]),
      rotate_strategy: 'DeleteOldestNonDefaultVersionWhenLimitExceeded',
    });
    const attachment = {
      policy_name: policy.getStringAttribute('policy_name'),
      policy_type: 'Custom',
      [`${kind}_name`]: this.nameOf(rule.principal),
    };
    const type = `alicloud_ram_${kind}_policy_attachment`;
    ownResource(this, type, `attachment-${rule.id}`, attachment, this.waitFor(rule.principal));
  }
}

export function synthesize(team: Team, version: number, outdir: string) {
  const app = new App({ outdir, stackTraces: false });
  lib.DataHubDefaults.set(app, { policyNamePrefix: team.id });
  const { stacks, otherStacks } = team.versions[version];
  for (const spec of stacks) new TeamStack(app, team, spec);
  for (const [id, others] of Object.entries(otherStacks)) {
    const stack = new TerraformStack(app, id);
    new lib.AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });
    // Such a stack spells out the names that DataHub's principals have in production.
    addOtherServices(stack, team, others, (thing) =>
      PRINCIPALS.includes(thing)
        ? nameIn(team, stacks.at(-1)!, thing, 'prod')
        : `${team.id}-${id}-${thing.split('/')[1]}`,
    );
  }
  app.synth();
}
