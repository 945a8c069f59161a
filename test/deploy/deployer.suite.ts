// Compares the manual's table of what a deployer needs with the calls that the provider makes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { useCloud } from './cloud';
import { newStack } from './programs';
import { Program, providerVersion } from './project';
import { Group, Project, Role, Subscription, Topic, Trust, User } from '../../src';
import { MIN_PROVIDER_VERSION } from '../../src/terraform/provider-version';
import { ROOT } from '../support/scratch';

const cloud = useCloud([]);

function everything(version: string, isEdited: boolean): Program {
  return (app) => {
    const stack = newStack(app);
    stack.addOverride('terraform.required_providers.alicloud.version', `= ${version}`);
    const comment = isEdited ? 'Edited' : 'First';
    const project = new Project(stack, 'shop', { name: 'shop', comment, deletionProtection: false });
    const topic = new Topic(stack, 'orders', { project, name: 'orders', comment });
    // The name of a subscription that is taken over becomes its comment.
    new Subscription(stack, 'invoices', { topic, name: 'invoices' }).resource.addOverride('comment', comment);
    new Group(stack, 'staff', { name: 'staff', members: [new User(stack, 'alice', { name: 'alice' })] });
    const assumedBy = [Trust.service(isEdited ? 'ecs.aliyuncs.com' : 'fc.aliyuncs.com')];
    new Role(stack, 'billing', { name: 'billing', assumedBy });
  };
}

test.each([...new Set([providerVersion(`= ${MIN_PROVIDER_VERSION}`), providerVersion()])])(
  'provider %s creates, edits and destroys every construct with the actions that the manual lists',
  async (version) => {
    const page = readFileSync(join(ROOT, 'docs/streams.md'), 'utf8');
    const listed: string[] = page.split('## What the deployer needs')[1].match(/\b(dhs|ram):\w+/g)!;
    const called = new Set<string>();
    cloud.server.failWhen = ({ Action, names }) => !called.add(`${names ? 'dhs' : 'ram'}:${Action}`);
    await cloud.project.succeed('deploy', everything(version, false));
    await cloud.project.succeed('deploy', everything(version, true));
    await cloud.project.succeed('destroy', everything(version, true));
    expect([cloud.server.dataHub.size, cloud.server.principals.size]).toEqual([0, 0]);
    // Newer providers read the tags of a role. The manual lists that action among those for policies.
    called.delete('ram:ListTagResources');
    expect([...called].filter((action) => !listed.includes(action))).toEqual([]);
    // It is for a user who is taken over with other settings, or whose name comes from a variable.
    expect(listed.filter((action) => !called.has(action))).toEqual(['ram:UpdateUser']);
  },
);
