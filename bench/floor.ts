// Bare CDKTF, writing resources that are handed to it finished.
import { readFileSync } from 'node:fs';
import { App, TerraformProvider, TerraformResource, TerraformStack } from 'cdktf';

type Attributes = Record<string, unknown>;

class Provider extends TerraformProvider {}

class Resource extends TerraformResource {
  constructor(
    scope: TerraformStack,
    type: string,
    id: string,
    private readonly attributes: Attributes,
  ) {
    super(scope, `${type}.${id}`, { terraformResourceType: type });
    this.overrideLogicalId(id);
  }

  protected synthesizeAttributes(): Attributes {
    return this.attributes;
  }
}

const [outdir, input] = process.argv.slice(2);
const app = new App({ outdir });
const stack = new TerraformStack(app, 'bench');
new Provider(stack, 'alicloud', { terraformResourceType: 'alicloud' });
const resources: Record<string, Record<string, Attributes>> = JSON.parse(readFileSync(input, 'utf8'));
for (const [type, blocks] of Object.entries(resources)) {
  for (const [id, attributes] of Object.entries(blocks)) new Resource(stack, type, id, attributes);
}
app.synth();
