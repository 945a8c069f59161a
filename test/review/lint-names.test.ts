import { allow, cliJson, configWith, documentOf, file, policy } from '../support/cli';
import { combinations } from '../support/reference';

const findingsOn = async (action, resource) =>
  (await cliJson('lint', policy(allow(action, resource)))).findings;

test.each([
  ['acs:dhs:cn-hangzhou:*:projects/dw/topics/orders', '"dw" is not a DataHub project name', '3 to 32'],
  ['acs:dhs:*:projects/dw/*', '"dw" is not a DataHub project name', '3 to 32'],
  ['acs:dhs:*:*:projects/my-*', '"my-*" is not a DataHub project name', 'digits or "_"'],
  ['acs:dhs:*:*:projects/shop/topics/order-events', '"order-events" is not a DataHub topic name', '1 to 128'],
  ['acs:dhs:*:*:projects/topics/topics/1st', '"1st" is not a DataHub topic name', 'starting with a letter'],
  ['acs:dhs:*:*:projects/shop/topics/a/subscriptions/a.b', '"a.b" is not a DataHub subscription id', 'subId'],
  ['acs:dhs:CN-Hangzhou:*:projects/shop/topics/a', '"CN-Hangzhou" is not a region id', 'lower case'],
  ['acs:dhs:cn-hangzhou::projects/shop/topics/a', '"" is not an account id', 'digits'],
  ['arn:dhs:*:*:projects/shop/topics/a', 'it starts with "arn:"', '"acs:dhs:"'],
])('the one finding on %s names the part that is wrong', async (resource, cause, fix) => {
  expect(await findingsOn(['dhs:GetTopic', 'dhs:GetSubscription'], resource)).toMatchObject([
    {
      severity: 'error',
      code: 'never-matches',
      path: expect.stringContaining('Resource'),
      message: expect.stringContaining(cause),
      fix: expect.stringContaining(fix),
    },
  ]);
});

test('a resource that a fix suggests is one that the action matches', async () => {
  const inputs = combinations({
    action: ['dhs:GetProject', 'dhs:GetTopic', 'dhs:GetSubscription'],
    where: ['*:*', 'cn_hangzhou:*', '*:me'],
    project: ['shop', 'dw', 'd?', 'd*'],
    rest: ['', '/topics/a', '/topics/a-b', '/topics/a/connectors/sink', '/topics/a/schemas/v1'],
  });
  let suggestions = 0;
  for (const { action, where, project, rest } of inputs) {
    for (const { fix } of await findingsOn(action, `acs:dhs:${where}:projects/${project}${rest}`)) {
      const suggested = /such as "(acs:.*)"/.exec(fix)?.[1];
      if (suggested === undefined) continue;
      suggestions++;
      const errors = (await findingsOn(action, suggested)).filter(({ severity }) => severity === 'error');
      expect([suggested, errors]).toEqual([suggested, []]);
    }
  }
  expect(suggestions).toBeGreaterThan(10);
});

test('the fix for upper case beside a variable puts no wildcard in its place', async () => {
  const document = documentOf(allow('dhs:GetTopic', 'acs:dhs:*:*:projects/shop/topics/${var.env}_Orders'));
  const config = configWith(
    { policy_name: 'p', policy_document: JSON.stringify(document) },
    { variable: { env: {} } },
  );
  expect((await cliJson('lint', file(config))).findings).toMatchObject([
    { code: 'upper-case', fix: 'Write it in lower case.' },
  ]);
});
