// Synthesizes 30 stacks of 300 grants, with the same principals in each. Its arguments: the output folder, `declared`
// if each stack declares an account of its own, and `after` for the app after a change in every stack.
import { App, TerraformResource, TerraformStack } from 'cdktf';
import { library } from './library';

const { AlicloudProvider, DataHubDefaults, DataHubDeny, DataHubReview, Operation, Principal, PubSubGrant } =
  library;
const [STACKS, GRANTS, USERS, GROUPS] = [30, 300, 30, 3];

const [outdir, accounts, side] = process.argv.slice(2);
const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
const user = (index: number): string => `user${index % USERS}`;
const group = (index: number): string => `group${index % GROUPS}`;

const app = new App({ outdir });
DataHubDefaults.set(app, { quotas: { policiesPerPrincipal: 100, policiesPerAccount: 10_000 } });
for (const number of range(STACKS)) {
  const stack = new TerraformStack(app, `stack${number}`);
  new AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });
  if (accounts === 'declared') DataHubReview.set(stack, { account: `account${number}` });
  // Neighbouring stacks share most of their topics.
  const topic = (index: number): string => `topic_${String(number * 7 + index).padStart(4, '0')}`;
  for (const index of range(USERS)) {
    const member = new TerraformResource(stack, `member${index}`, {
      terraformResourceType: 'alicloud_ram_user_group_attachment',
    });
    member.addOverride('group_name', group(index));
    member.addOverride('user_name', user(index));
  }
  // The last tenth of the grants go to groups. The change gives a user and a group another topic.
  for (const index of range(GRANTS)) {
    const isChanged = side === 'after' && [0, GRANTS - 1].includes(index);
    new PubSubGrant(stack, `grant${index}`, {
      principals: [index < GRANTS * 0.9 ? Principal.user(user(index)) : Principal.group(group(index))],
      project: 'shop',
      topics: [topic(isChanged ? index + 1000 : index)],
    });
  }
  for (const index of range(GROUPS)) {
    new DataHubDeny(stack, `deny${index}`, {
      principals: [Principal.group(group(index)), Principal.user(user(index + 10))],
      operations: [Operation.GET_RECORDS],
      project: 'shop',
      topics: [topic(index + 30), topic(index + 40)],
    });
  }
}
app.synth();
