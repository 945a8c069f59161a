import { App, TerraformStack } from 'cdktf';
import { library } from './library';
import { TOPICS_PER_PROJECT, topicsWithUsers } from './workload';
import type { Project, User } from '../lib';

const [outdir, count] = process.argv.slice(2);
const app = new App({ outdir });
const stack = new TerraformStack(app, 'bench');
new library.AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });

const projects: Record<string, Project> = {};
const users: Record<string, User> = {};
const user = (name: string): User => (users[name] ??= new library.User(stack, name, { name }));
let made = 0;
for (const [name, publisher, reader] of topicsWithUsers(Number(count))) {
  const projectName = `shop${Math.floor(made++ / TOPICS_PER_PROJECT)}`;
  const project = (projects[projectName] ??= new library.Project(stack, projectName, { name: projectName }));
  const topic = new library.Topic(stack, name, { project, name });
  topic.grantPublish(user(publisher));
  topic.grantSubscribe(user(reader));
}
app.synth();
