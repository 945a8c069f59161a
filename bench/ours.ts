import { App, TerraformStack } from 'cdktf';
import { library } from './library';
import { workload } from './workload';

const { AlicloudProvider, DataHubDefaults, Principal, PubSubGrant } = library;
const [outdir, grants] = workload();
const app = new App({ outdir });
DataHubDefaults.set(app, { quotas: { policiesPerPrincipal: 10_000, policiesPerAccount: 100_000 } });
const stack = new TerraformStack(app, 'bench');
new AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });
for (const [user, topic] of grants) {
  new PubSubGrant(stack, `${user}-${topic}`, {
    principals: [Principal.user(user)],
    project: 'shop',
    topics: [topic],
  });
}
app.synth();
