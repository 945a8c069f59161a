// One stack reads a value of another through an output and a `terraform_remote_state`. CDKTF names both.
// `test/terraform-rules` compares these names with what CDKTF writes.
const OUTPUT_PREFIX = 'cross-stack-output-';

const withLegalCharacters = (text: string): string => text.replace(/[^\w-]/g, '');

/** The id of the output for an address such as `alicloud_ram_user.alice.name`. */
export const outputId = (address: string): string => OUTPUT_PREFIX + withLegalCharacters(address);

export const isCrossStackOutput = (id: string): boolean => id.startsWith(OUTPUT_PREFIX);

/** The name of the data source that reads a stack. The path `prod/base` gives `…-prod--base`. */
export function remoteStateName(stackPath: string): string {
  return `cross-stack-reference-input-${withLegalCharacters(stackPath.replaceAll('/', '--'))}`;
}
