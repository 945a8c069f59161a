import { App } from 'cdktf';
import { ENVIRONMENTS } from './environments';
import { ShopStack } from './shop-stack';

export const app = new App();
for (const [environment, settings] of Object.entries(ENVIRONMENTS)) new ShopStack(app, environment, settings);
app.synth();
