// A `moved` block renames a resource, and keeps the values that only an apply gives.
import { allow, TOPICS } from '../support/cli';
import { attached, Block, diff, one, textOf } from '../support/configs';

test('a moved block may come, and go after its work, but a new subscription is another one', async () => {
  const side = (id, moved?) => {
    const resource = `${TOPICS}orders/subscriptions/\${alicloud_datahub_subscription.${id}.sub_id}`;
    const blocks: Block[] = [
      ['alicloud_datahub_subscription', { project_name: 'shop', topic_name: 'orders' }, id],
      [
        'alicloud_ram_policy',
        { policy_name: 'p', policy_document: textOf(allow('dhs:GetSubscription', resource)) },
      ],
      attached('user/alice', 'p'),
    ];
    return one(blocks, { moved });
  };
  const moving = side('billing', [
    { from: 'alicloud_datahub_subscription.old', to: 'alicloud_datahub_subscription.billing' },
  ]);
  expect([await diff(side('old'), moving), await diff(moving, side('billing'))]).toEqual([0, 0]);
  expect([1, 3]).toContain(await diff(side('old'), side('billing')));
});
