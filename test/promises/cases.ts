// The command lines that a release is recorded with. They run in `inputs/`. Choose only cases with one right
// answer: an exit code that a later release ought to correct cannot be a promise.
const ORDERS = '--region cn-hangzhou --project shop --topic orders';
const PUT = `--operation PutRecords ${ORDERS}`;
const OFFICE = '--source-ip 192.0.2.7 --https true --mfa true --time 2031-01-01T00:00:00Z';
const WITH_LEGACY = 'stack-attaches-unknown.json --with legacy-reply.json';

export const CASES: Record<string, string> = {
  'report of a stack': 'report stack.json',
  'report of a policy': 'report office.json',
  'report with a policy that is defined elsewhere': 'report stack-attaches-unknown.json',
  'report of a missing file': 'report missing.json',
  'report of an export': 'report account.json',
  'report with the reply for a role': 'report stack-with-role.json --with role-reply.json',
  'report of one stack of two': 'report two-accounts --stack dev',
  'report of a stack that is not there': 'report two-accounts --stack staging',

  'check allowed': `check stack.json --principal user/checkout ${PUT}`,
  'check allowed under conditions': `check office.json ${PUT} ${OFFICE} --context acs:SourceVpc=vpc-1`,
  'check allowed on a subscription': `check wide.json --operation CommitOffset ${ORDERS} --subscription s1 --account 1234567890123456`,
  'check allowed on a schema': `check wide.json --operation GetSchema ${ORDERS} --schema 1`,
  'check allowed on a consumer group':
    'check wide.json --operation GetGroup --region cn-hangzhou --project shop --group g1',
  'check allowed by action and resource':
    'check wide.json --action dhs:FetchConfig --resource acs:dhs:cn-hangzhou:1234567890123456:projects/shop',
  'check denied by default':
    'check stack.json --principal user/checkout --operation PutRecords --region cn-hangzhou --project shop --topic refunds',
  'check denied by a Deny':
    'check stack.json --principal user/checkout --operation GetRecords --region cn-hangzhou --project shop --topic cards',
  'check depends on a condition': `check office.json ${PUT}`,
  'check of an unknown operation': `check publish.json --operation Nothing ${ORDERS}`,
  'check of a member in an export': `check account.json --principal user/alice --operation GetRecords ${ORDERS} --account 1234567890123456`,
  'check depends on a variable': `check stack-with-variable.json ${PUT}`,
  'check with the value of a variable': `check stack-with-variable.json ${PUT} --var topic=orders`,
  'check with the reply for a policy': `check ${WITH_LEGACY} --principal user/checkout --operation PutRecords --region cn-hangzhou --project shop --topic refunds`,
  'check of a client that is allowed': `check stack-publishes.json --client producer ${ORDERS}`,
  'check of a client that is denied': `check stack-publishes.json --client reader ${ORDERS}`,
  'check of a client depends on a variable': `check stack-with-variable.json --client producer ${ORDERS}`,
  'check of an unknown client': `check stack-publishes.json --client nothing ${ORDERS}`,
  'check of an ARN': `check account.json --principal acs:ram::1234567890123456:role/etl --operation GetRecords ${ORDERS}`,
  'check with a declared variable': `check two-accounts --stack dev ${PUT}`,
  'check with the value of a variable in one stack': `check two-accounts --stack dev ${PUT} --var dev:topic=refunds`,

  'diff without a change': 'diff stack.json stack.json',
  'diff with a gain': 'diff publish.json wide.json',
  'diff with a gain under conditions': 'diff empty-stack.json stack.json',
  'diff with a loss': 'diff stack.json empty-stack.json',
  'diff with a policy that is defined elsewhere': 'diff stack.json stack-attaches-unknown.json',
  'diff with a group that is defined elsewhere': 'diff stack.json stack-joins-unknown.json',
  'diff of a plan': 'diff plan.json',
  'diff of one input that is no plan': 'diff publish.json',
  'diff of DataHub alone, with details': 'diff publish.json wide.json --only-datahub --verbose',
  'diff with the reply for a policy': `diff stack.json ${WITH_LEGACY}`,
  'diff with a new module': 'diff stack-publishes.json stack-with-module.json',
  'diff with an unrelated module':
    'diff stack-publishes.json stack-with-module.json --unrelated module.network',
  'diff with the value of a variable':
    'diff stack-publishes.json stack-with-variable.json --var topic=orders',
  'diff with a change of trust': 'diff account.json account-other-trust.json',
  'diff of two declared accounts': 'diff two-accounts two-accounts',
  'diff of one stack of two': 'diff two-accounts two-accounts --stack prod',

  'who-can with an answer': 'who-can stack.json --operation PutRecords --project shop --topic orders',
  'who-can of a bare policy': 'who-can publish.json --operation PutRecords',
  'who-can with a group, a role and a Deny': 'who-can account.json --operation GetRecords --project shop',
  'who-can of one subscription': `who-can account.json --operation CommitOffset ${ORDERS} --subscription s1 --account 1234567890123456`,
  'who-can depends on a module': 'who-can stack-with-module.json --operation GetRecords',
  'who-can with an unrelated module':
    'who-can stack-with-module.json --operation PutRecords --unrelated module.network',
  'who-can in one stack of two': 'who-can two-accounts --stack prod --operation GetRecords',

  'snapshot of a stack': 'snapshot stack.json',
  'snapshot that matches a stack': 'snapshot stack.json --check stack.snapshot.txt',
  'snapshot that matches an export': 'snapshot account.json --check account.snapshot.txt',
  'snapshot with a gain': `snapshot ${WITH_LEGACY} --check stack.snapshot.txt`,
  'snapshot with a loss': 'snapshot empty-stack.json --check stack.snapshot.txt',
  'snapshot against a missing file': 'snapshot stack.json --check missing.txt',
  'snapshot against another kind of file': 'snapshot stack.json --check not-json.txt',
  'snapshot that matches two accounts': 'snapshot two-accounts --check two-accounts.snapshot.txt',
  'snapshot that matches one stack of two': 'snapshot two-accounts --stack dev --check dev.snapshot.txt',
  'snapshot that matches with an unknown variable':
    'snapshot stack-with-variable.json --check variable.snapshot.txt',
  'strict snapshot with an unknown variable':
    'snapshot stack-with-variable.json --check variable.snapshot.txt --strict',
  'strict snapshot with a declared variable':
    'snapshot two-accounts --check two-accounts.snapshot.txt --strict',
  'strict snapshot without a check': 'snapshot stack.json --strict',

  'drift without a difference': 'drift account-as-in-code.json two-accounts --stack prod',
  'drift with extra access': 'drift account.json two-accounts --stack prod',
  'drift with missing access': 'drift account-as-in-code.json stack-publishes.json',
  'drift depends on a variable': 'drift account-with-publisher.json stack-with-variable.json',
  'drift with the value of a variable':
    'drift account-with-publisher.json stack-with-variable.json --var topic=orders',
  'drift that matches its file': 'drift account.json two-accounts --stack prod --check account.drift.txt',
  'drift with a change of trust':
    'drift account-other-trust.json two-accounts --stack prod --check account.drift.txt',
  'drift against a missing file': 'drift account.json two-accounts --stack prod --check missing.txt',
  'drift against another kind of file': 'drift account.json two-accounts --stack prod --check not-json.txt',
  'drift of an input that is no export': 'drift stack.json stack.json',

  'lint of several files': 'lint publish.json wrong-prefix.json',
  'lint without findings': 'lint publish.json --strict',
  'lint with a warning': 'lint incomplete-client.json',
  'strict lint with a warning': 'lint incomplete-client.json --strict',
  'lint with an error': 'lint wrong-prefix.json',
  'lint of text that is no JSON': 'lint not-json.txt',
  'lint of a missing file among others': 'lint wrong-prefix.json missing.json',
  'lint with the value of a variable': 'lint stack-with-variable.json --var topic=orders --strict',
  'lint of one stack of two': 'lint two-accounts --stack dev --strict',

  'import of a policy': 'import publish.json --principal user/checkout',
  'import of a stack, with a raised quota': 'import stack-publishes.json --policies-per-principal 20',
  'import of one principal of an export': 'import account.json --principal group/readers',
  'import with a policy that is defined elsewhere': 'import stack-attaches-unknown.json',
  'import with a quota that is no count': 'import stack-publishes.json --policies-per-principal none',

  // This stops before it looks for credentials. `test/exporter` pins the keys of a whole export.
  'export to an endpoint that is no URL': 'export --profile none --endpoint nowhere',

  'an unknown command': 'nothing stack.json',
  'an unknown flag': 'report stack.json --nothing',
};
