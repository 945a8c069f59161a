import { TerraformResource } from 'cdktf';
import { Construct } from 'constructs';

/** Stands in for generated bindings such as `RamUser`, so that this example runs without `cdktf get`. */
export class Resource extends TerraformResource {
  constructor(scope: Construct, id: string, type: string, attributes: Record<string, unknown>) {
    super(scope, id, { terraformResourceType: type });
    for (const [name, value] of Object.entries(attributes)) this.addOverride(name, value);
  }

  public get name(): string {
    return this.getStringAttribute('name');
  }
}
