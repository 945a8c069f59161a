// The apps for which the release 6e1369f wrote the snapshots in `test/fixtures/snapshots-6e1369f`, with its own
// constructs and its own command. Do not change what an app does: its file cannot change with it.
import { App, TerraformHclModule, TerraformStack, TerraformVariable } from 'cdktf';
import { exported, never, put } from './configs';
import { scratch } from './scratch';
import { ownResource } from './shop';

export const LAPTOP = { access_key: 'laptop-id', secret_key: 'laptop-secret' };

export function storedApps(lib) {
  const { Principal } = lib;
  const stackIn = (app, id, settings: (stack) => object = () => ({})) => {
    const stack = new TerraformStack(app, id);
    const provider = new lib.AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });
    for (const [name, value] of Object.entries(settings(stack))) provider.addOverride(name, value);
    return stack;
  };
  const created = (stack, kind, name) =>
    ownResource(stack, `alicloud_ram_${kind}`, name, { name }).getStringAttribute('name');
  const grant = (stack, topic, principal = Principal.user('etl'), more = {}) =>
    new lib.PubSubGrant(stack, topic, { principals: [principal], project: 'shop', topics: [topic], ...more });
  const shop = (stack) => {
    grant(stack, 'orders');
    grant(stack, 'logs', Principal.group('staff'), { conditions: { requireHttps: true } });
    ownResource(stack, 'alicloud_ram_user_group_attachment', 'member', {
      group_name: 'staff',
      user_name: 'etl',
    });
    new lib.DataHubDeny(stack, 'cards', {
      principals: [Principal.group('staff')],
      operations: [lib.Operation.GET_RECORDS],
      project: 'shop',
      topics: ['cards'],
    });
    return stack;
  };
  const peopleAndStreams = (app, settings?) => {
    const [people, streams] = ['people', 'streams'].map((id) => stackIn(app, id, settings));
    const [etl, staff] = [created(people, 'user', 'etl'), created(people, 'group', 'staff')];
    ownResource(people, 'alicloud_ram_user_group_attachment', 'member', {
      group_name: staff,
      user_name: etl,
    });
    grant(streams, 'orders', Principal.user(etl));
    grant(streams, 'logs', Principal.group(staff));
  };
  const keyVariables = (stack) => ({
    access_key: new TerraformVariable(stack, 'key', { sensitive: true }).stringValue,
    secret_key: new TerraformVariable(stack, 'secret', { sensitive: true }).stringValue,
  });
  const builders = {
    'one-stack': (app) => shop(stackIn(app, 'shop')),
    'numbered-stacks': (app) => {
      shop(stackIn(app, 'dev', () => ({ account_id: '111' })));
      grant(
        stackIn(app, 'prod', () => ({ account_id: '222' })),
        'orders',
      );
      grant(
        stackIn(app, 'jobs', () => ({ account_id: '222' })),
        'jobs',
      );
    },
    'people-and-streams': (app) => peopleAndStreams(app),
    'keys-in-variables': (app) => peopleAndStreams(app, keyVariables),
    'literal-key': (app, settings: object = LAPTOP) => {
      const stack = stackIn(app, 'shop', () => settings);
      new TerraformHclModule(stack, 'vpc', { source: 'alibaba/vpc/alicloud' });
      const subscription = ownResource(stack, 'alicloud_datahub_subscription', 'billing', {
        project_name: 'shop',
        topic_name: 'orders',
      });
      const subscriptionIds = [subscription.getStringAttribute('sub_id')];
      new lib.ConsumerGrant(stack, 'consume', {
        principals: [Principal.user('etl')],
        project: 'shop',
        topic: 'orders',
        subscriptionIds,
      });
    },
    profile: (app, settings: object = { profile: 'laptop' }) => {
      const stack = shop(stackIn(app, 'shop', () => settings));
      new TerraformHclModule(stack, 'vpc', { source: 'alibaba/vpc/alicloud' });
    },
    parameter: (app) =>
      ownResource(shop(stackIn(app, 'shop')), 'alicloud_oos_parameter', 'url', {
        parameter_name: 'url',
        value: 'a',
      }),
    'with-export': (app) => shop(stackIn(app, 'shop')),
    'with-exported-deny': (app) => shop(stackIn(app, 'shop')),
    'unjoined-stacks': (app) => {
      shop(stackIn(app, 'shop'));
      grant(stackIn(app, 'jobs'), 'jobs');
    },
    environments: (app) => {
      for (const stack of [stackIn(app, 'dev'), stackIn(app, 'prod')]) {
        grant(stack, 'orders', Principal.user(created(stack, 'user', 'etl')));
      }
    },
  };
  const inConsole = (statement) => ['--with', exported({ console: [statement] }, [['user/etl', 'console']])];
  const flags = {
    profile: ['--unrelated', 'provider.alicloud'],
    'with-export': inConsole(put('old')),
    'with-exported-deny': inConsole(never('orders')),
  };
  /** Synthesizes an app, and gives the arguments that write its snapshot. */
  const snapshotArguments = (name, { settings, edit }: any = {}): string[] => {
    const app = new App({ outdir: scratch() });
    builders[name](app, settings);
    edit?.(app);
    app.synth();
    return ['snapshot', app.outdir, ...(flags[name] ?? [])];
  };
  return { names: Object.keys(builders), snapshotArguments };
}
