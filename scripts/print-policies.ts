// Prints the policies of a `cdktf.out` folder, each under the principal that it is attached to.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PRINCIPAL_KINDS } from '../src/ram/principal';

const REFERENCE = /^\$\{(\w+)\.(\w+)\.(\w+)\}$/;

const stacks = join(process.argv[2], 'stacks');
for (const stack of readdirSync(stacks)) {
  const { resource } = JSON.parse(readFileSync(join(stacks, stack, 'cdk.tf.json'), 'utf8'));
  for (const kind of PRINCIPAL_KINDS) {
    const attachments = resource[`alicloud_ram_${kind}_policy_attachment`] ?? {};
    for (const id of Object.keys(attachments)) {
      const policy = resource.alicloud_ram_policy[id];
      const statements = JSON.parse(policy.policy_document).Statement.map(
        (one: object) => `  ${JSON.stringify(one)}`,
      );
      const given = attachments[id][`${kind}_name`];
      const [, type, block, attribute] = REFERENCE.exec(given) ?? [];
      const name = type ? resource[type][block][attribute] : given;
      console.log(`\n${kind}/${name} gets the policy ${policy.policy_name}`);
      console.log(`{"Version":"1","Statement":[\n${statements.join(',\n')}\n]}`);
    }
  }
}
console.log();
