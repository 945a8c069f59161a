// Starts from state that the oldest provider we support made, and goes on with the newest that Terraform can get.
import { say, useCloud } from './cloud';
import { providerVersion } from './project';
import { MIN_PROVIDER_VERSION } from '../../src/terraform/provider-version';
import { range } from '../support/changes';
import { Shop } from '../support/shop';

const cloud = useCloud(['Group/staff']);

const [oldest, newest] = [providerVersion(`= ${MIN_PROVIDER_VERSION}`), providerVersion()];
say(
  oldest === newest
    ? `Terraform can get only provider ${oldest}, so the upgrade of the provider is skipped.`
    : `The provider is upgraded from ${oldest} to ${newest}.`,
);

(oldest === newest ? describe.skip : describe)('an upgrade of the provider over existing state', () => {
  const common = { user: 'attribute', secrets: 4, office: true, tags: { team: 'shop' } } as const;

  test.each<[string, Shop]>([
    ['a user with several policies, and a group', { ...common, topics: range(150), variant: 'group denies' }],
    [
      'a role with a system policy, and topics',
      { ...common, topics: range(3), variant: 'system', role: { force: true }, topicResources: true },
    ],
  ])('changes nothing in RAM: %s', async (_title, shop) => {
    const selected = () => cloud.project.terraform(['version'], 'shop');
    await cloud.expectSafeDeploy({ ...shop, providerVersion: `= ${oldest}` });
    expect(await selected()).toContain(`alicloud v${oldest}`);
    cloud.project.synthesize(shop);
    await cloud.project.terraform(['init', '-upgrade'], 'shop');
    expect(await selected()).toContain(`alicloud v${newest}`);

    const { calls } = await cloud.expectSafeDeploy(shop);
    expect([calls, cloud.server.refusals]).toEqual([[], []]);
    await cloud.expectCleanEnd(shop);
  });
});
