import { MAX_DEPTH } from './json';
import { MAX_FILE_MIB } from './load';

export const EXAMPLES = {
  report: ['report cdktf.out', 'report cdktf.out --format mermaid'],
  check: [
    'check cdktf.out --principal user/checkout --operation PutRecords \\\n      --region cn-hangzhou --project shop --topic orders',
    'check account.json --principal acs:ram::1234567890123456:role/etl --client reader \\\n      --region cn-hangzhou --project shop --topic orders',
    "check policy.json --action dhs:FetchConfig --resource '*'",
  ],
  'who-can': ["who-can cdktf.out --operation GetRecords --project billing --topic 'cards_*'"],
  diff: ['diff main/cdktf.out cdktf.out --format markdown', 'diff plan.json'],
  snapshot: ['snapshot cdktf.out > access.txt', 'snapshot cdktf.out --check access.txt --strict'],
  drift: ['drift account.json cdktf.out > drift.txt', 'drift account.json states/*.json --check drift.txt'],
  lint: ['lint policies/*.json --strict'],
  export: ['export > account.json', 'export --profile prod > account.json'],
  import: ['import account.json > access.ts', 'import policy.json --principal user/checkout > access.ts'],
};

export function helpText(examples: readonly string[]): string {
  return `
PATH is a cdktf.out folder, a cdk.tf.json, \`terraform show -json\` of a plan or a
state, a RAM policy, a saved GetPolicy reply, an export, or - for standard input.
A file may have ${MAX_FILE_MIB} MiB and nest ${MAX_DEPTH} deep.

Exit codes:
  0  none of the below
  1  check: denied; diff: access is gained; drift: there is some;
     --check: it differs; lint: an error (--strict: or a warning)
  2  bad input or usage
  3  the answer depends on something unknown; import: access is missing

Examples:
${examples.map((example) => `  datahub-access ${example}`).join('\n')}`;
}
