import { allow, cliJson, configWith, documentOf, file } from '../support/cli';

const SHOP = 'acs:dhs:*:*:projects/shop';

/** What `who-can` says of Alice, as "can" or "may" with each resource. */
async function ways(resource, flags) {
  const policy_document = JSON.stringify(documentOf(allow('dhs:Get*', resource)));
  const config = file(configWith({ policy_name: 'p', policy_document }));
  const { principals } = await cliJson('who-can', config, '--project', 'shop', ...flags.split(' '));
  return principals
    .flatMap(({ access }) => access)
    .map(({ resources, dependsOn }) => `${dependsOn.length > 0 ? 'may' : 'can'} ${resources}`);
}

test.each([
  `${SHOP}/topics/orders/subscriptions/15fzsZx`,
  `${SHOP}/topics/orders/*Zx`,
  `${SHOP}/*/subscriptions/15fzsZx`,
])('the subscription id in %s keeps its case', async (resource) => {
  const commits = '--operation CommitOffset --topic orders';
  expect(await ways(resource, commits)).toEqual([expect.stringMatching(/^can [^,]*Zx[^,]*$/)]);
  expect(await ways(resource, `${commits} --subscription 15fzszx`)).toEqual([]);
});

test('the name of a consumer group keeps its case', async () => {
  expect(await ways(`${SHOP}/groups/Billing`, '--operation GetGroup')).toEqual([
    'can project shop (group Billing) in every region',
  ]);
});

test('a topic in upper case is a doubt for the subscription as the policy spells it', async () => {
  const resource = `${SHOP}/topics/Orders/subscriptions/15fzsZx`;
  expect(await ways(resource, '--operation CommitOffset --topic orders --subscription 15fzsZx')).toEqual([
    'may shop/orders (subscription 15fzsZx) in every region',
  ]);
});
