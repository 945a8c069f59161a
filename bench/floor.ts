// Bare CDKTF, writing resources that are handed to it finished.
import { readFileSync } from 'node:fs';
import { App, TerraformProvider, TerraformResource, TerraformStack } from 'cdktf';
import { namesIn } from './bindings';
import { CREATES_RESOURCES, workload } from './workload';

type Attributes = Record<string, unknown>;

type Lifecycle = { prevent_destroy?: boolean; ignore_changes?: string[]; replace_triggered_by?: string[] };

/** What the floor has to write. */
export interface Written {
  readonly resource: Record<string, Record<string, Attributes>>;
  readonly locals?: object;
  readonly moved?: object[];
}

class Provider extends TerraformProvider {}

class Resource extends TerraformResource {
  constructor(
    scope: TerraformStack,
    type: string,
    id: string,
    private readonly attributes: Attributes,
  ) {
    // CDKTF drops a `lifecycle` or a `for_each` that stands among the attributes.
    const lifecycle = attributes.lifecycle as Lifecycle | undefined;
    super(scope, `${type}.${id}`, {
      terraformResourceType: type,
      lifecycle: lifecycle && {
        preventDestroy: lifecycle.prevent_destroy,
        ignoreChanges: lifecycle.ignore_changes,
        replaceTriggeredBy: lifecycle.replace_triggered_by,
      },
    });
    this.overrideLogicalId(id);
    if (attributes.for_each) this.addOverride('for_each', attributes.for_each);
  }

  protected synthesizeAttributes(): Attributes {
    return { ...this.attributes, lifecycle: undefined, for_each: undefined };
  }
}

const [outdir, grants] = workload();
const app = new App({ outdir });
const stack = new TerraformStack(app, 'bench');
new Provider(stack, 'alicloud', { terraformResourceType: 'alicloud' });
const { resource, locals, moved }: Written = JSON.parse(readFileSync(process.env.FLOOR_INPUT!, 'utf8'));
// The app's own part is the same as beside the library: it makes its users and topics, and reads their names.
const names = namesIn(stack);
for (const [user, topic] of CREATES_RESOURCES ? grants : []) {
  names.user(user);
  names.topic(topic);
}
if (locals) stack.addOverride('locals', locals);
if (moved) stack.addOverride('moved', moved);
for (const [type, blocks] of Object.entries(resource)) {
  for (const [id, attributes] of Object.entries(blocks)) new Resource(stack, type, id, attributes);
}
app.synth();
