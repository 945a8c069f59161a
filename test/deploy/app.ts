// The app that the deploy suite hands to the cdktf CLI: an example, or a configuration from the environment.
// Whichever it is, every provider gets dummy keys and loopback endpoints before anything is written.
import { App, TerraformStack } from 'cdktf';
import { keepOnLoopback } from './loopback';
import { declareShop } from '../support/shop';

const {
  RAM_ENDPOINT: endpoint,
  EXAMPLE: example,
  CONFIGURATION: configuration,
  PROVIDER_VERSION: version,
} = process.env;

const synth = App.prototype.synth;
App.prototype.synth = function () {
  keepOnLoopback(this, endpoint);
  for (const stack of version ? this.node.children.filter(TerraformStack.isStack) : []) {
    stack.addOverride('terraform.required_providers.alicloud.version', `= ${version}`);
  }
  synth.call(this);
};

if (example) {
  void import(example);
} else {
  const { library = 'cdktf-alicloud-datahub-access', ...shop } = JSON.parse(configuration!);
  void import(library).then((lib) => {
    const app = new App();
    declareShop(lib, app, shop);
    app.synth();
  });
}
