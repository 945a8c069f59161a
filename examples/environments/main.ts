import { App } from 'cdktf';
import { DEV, PROD } from './settings';
import { ShopStack } from './shop-stack';

const app = new App();
new ShopStack(app, 'dev', DEV);
new ShopStack(app, 'prod', PROD);
app.synth();
