import { App, TerraformProvider } from 'cdktf';

/** Settings that give a provider dummy keys, and keep all its calls on one loopback server. */
export function loopbackSettings(endpoint = '') {
  if (!/^127\.0\.0\.1:\d+$/.test(endpoint)) {
    throw new Error(`"${endpoint}" is not a loopback address and port.`);
  }
  const services = ['ram', 'ims', 'resourcemanager', 'sts', 'ecs', 'bssopenapi', 'location'];
  return {
    access_key: 'dummy-access-key',
    secret_key: 'dummy-secret-key',
    account_id: '1234567890123456',
    // Without it, the provider asks Alibaba's billing API.
    account_type: 'Domestic',
    protocol: 'HTTP',
    endpoints: [
      {
        ...Object.fromEntries(services.map((service) => [service, endpoint])),
        datahub: `http://${endpoint}`,
      },
    ],
  };
}

/** Gives those settings to every provider of an app. */
export function keepOnLoopback(app: App, endpoint?: string) {
  const settings = Object.entries(loopbackSettings(endpoint));
  for (const provider of app.node.findAll().filter(TerraformProvider.isTerraformProvider)) {
    for (const [name, value] of settings) provider.addOverride(name, value);
  }
}
