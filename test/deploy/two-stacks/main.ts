// Creates principals in one stack, and a project with its grants in another. Run `cdktf get` first.
import { App } from 'cdktf';
import { PeopleStack } from './people';
import { StreamsStack } from './streams';

const app = new App();
const people = new PeopleStack(app, 'people');
new StreamsStack(app, 'streams', people);
app.synth();
