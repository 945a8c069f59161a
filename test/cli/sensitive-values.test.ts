// Output goes into pull requests, so it has no value that Terraform marks as sensitive.
import { allow, cli, file, onTopic, TOPICS } from '../support/cli';
import { textOf } from '../support/configs';

const documentFor = (topic, network) =>
  textOf(
    allow('dhs:PutRecords', [`${TOPICS}${topic}`, `${TOPICS}orders`], {
      IpAddress: { 'acs:SourceIp': network },
    }),
  );

function planWith(sensitive) {
  const [policy, attachment] = ['alicloud_ram_policy', 'alicloud_ram_user_policy_attachment'];
  const link = { policy_name: 'p', policy_type: 'Custom', user_name: 'ann' };
  const change = {
    actions: ['update'],
    before: { policy_name: 'p', policy_document: documentFor('merger_*', '198.51.100.16/28') },
    after: { policy_name: 'p', policy_document: documentFor('layoffs_*', '192.0.2.64/28') },
    before_sensitive: sensitive,
    after_sensitive: sensitive,
  };
  const expressions = { policy_document: { constant_value: documentFor('${var.topic}', '${var.office}') } };
  return file({
    format_version: '1.2',
    resource_changes: [
      { address: `${policy}.p`, type: policy, change },
      {
        address: `${attachment}.p`,
        type: attachment,
        change: { actions: ['no-op'], before: link, after: link },
      },
    ],
    configuration: { root_module: { resources: [{ address: `${policy}.p`, expressions }] } },
  });
}

test.each([
  ['diff', '--verbose'],
  ['diff', '--format', 'json'],
  ['diff', '--format', 'markdown'],
  ['report'],
  ['report', '--format', 'mermaid'],
  ['who-can', '--operation', 'PutRecords'],
  ['check', '--principal', 'user/ann', ...onTopic()],
])('%s %s hides them, and gives the same verdict', async (command, ...flags) => {
  const [hidden, plain] = await Promise.all(
    [{ policy_document: true }, {}].map((marks) => cli([command, planWith(marks), ...flags])),
  );
  const secret = /layoffs|merger|192\.0\.2|198\.51\.100/;
  expect(plain.out).toMatch(secret);
  expect(hidden.out).not.toMatch(secret);
  expect(hidden).toMatchObject({ code: plain.code, out: expect.stringContaining('orders') });
});
