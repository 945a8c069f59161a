// RAM's evaluation, written to be plainly right and sharing no code with `src`.
import { BlockList } from 'node:net';

const list = (value) => (Array.isArray(value) ? value : [value]);

/** Property tests ask the same few questions millions of times, so the answers are kept. */
function remembered<T>(work: (text: string) => T) {
  const answers = new Map<string, T>();
  return (text: string) => {
    if (!answers.has(text)) answers.set(text, work(text));
    return answers.get(text)!;
  };
}

const regexOf = remembered((flags) =>
  remembered((pattern) => {
    const source = pattern
      .replace(/[^\w*?]/g, '\\$&')
      .replace(/\*/g, '.*')
      .replace(/\?/g, '.');
    return new RegExp(`^${source}$`, flags);
  }),
);

export function like(pattern, text, flags = '') {
  return regexOf(flags)(pattern).test(text);
}

const membersOf = remembered((block) => {
  const blocks = new BlockList();
  blocks.addSubnet(block.split('/')[0], Number(block.split('/')[1]));
  return remembered((address) => blocks.check(address));
});

function inBlock(block, address) {
  return block.includes('/') ? membersOf(block)(address) : like(block, address);
}

const OPERATORS = {
  Bool: (want, got) => want === got,
  IpAddress: inBlock,
  StringEquals: (want, got) => want === got,
  StringEqualsIgnoreCase: (want, got) => want.toLowerCase() === got.toLowerCase(),
  StringLike: (want, got) => like(want, got),
};
for (const [family, read] of Object.entries({ Date: Date.parse, Numeric: Number })) {
  OPERATORS[`${family}Equals`] = (want, got) => read(got) === read(want);
  OPERATORS[`${family}LessThan`] = (want, got) => read(got) < read(want);
  OPERATORS[`${family}LessThanEquals`] = (want, got) => read(got) <= read(want);
  OPERATORS[`${family}GreaterThan`] = (want, got) => read(got) > read(want);
  OPERATORS[`${family}GreaterThanEquals`] = (want, got) => read(got) >= read(want);
}

/**
 * `given` is one value, or a list for a set operator. RAM has no published rule for a request that lacks the key.
 * A test tries each possible rule, by giving a function that says whether an operator then holds.
 */
function holds(operator, values, given) {
  if (typeof given === 'function') return given(operator);
  const [prefix, name] = operator.split(':');
  if (prefix === 'ForAllValues') return list(given).every((one) => holds(name, values, one));
  if (prefix === 'ForAnyValue') return list(given).some((one) => holds(name, values, one));
  const any = values.some((value) => OPERATORS[operator.replace('Not', '')](value, given));
  return operator.includes('Not') ? !any : any;
}

export function applies(statement, { action, resource, context }) {
  const hit = (patterns, text, flags?) => list(patterns).some((pattern) => like(pattern, text, flags));
  if (statement.Action ? !hit(statement.Action, action, 'i') : hit(statement.NotAction, action, 'i')) {
    return false;
  }
  if (statement.Resource ? !hit(statement.Resource, resource) : hit(statement.NotResource, resource)) {
    return false;
  }
  return Object.entries(statement.Condition ?? {}).every(([operator, keys]) =>
    Object.entries(keys as object).every(([key, values]) => holds(operator, list(values), context[key])),
  );
}

export function allows(statements, asked) {
  const applying = statements.filter((statement) => applies(statement, asked));
  return applying.length > 0 && applying.every((statement) => statement.Effect === 'Allow');
}

export const SYSTEM_POLICIES = {
  AliyunDataHubFullAccess: [{ Effect: 'Allow', Action: 'dhs:*', Resource: '*' }],
  AliyunDataHubReadOnlyAccess: [{ Effect: 'Allow', Action: ['dhs:List*', 'dhs:Get*'], Resource: '*' }],
};

const FORMS = {
  'projects/*': 'CreateProject ListProject',
  'projects/$P': 'DeleteProject GetProject',
  'projects/$P/topics/*': 'CreateTopic ListTopic',
  'projects/$P/topics/$T':
    'DeleteTopic GetTopic UpdateTopic ListShard MergeShard SplitShard PutRecords GetRecords GetCursor',
  'projects/$P/topics/$T/subscriptions/*': 'CreateSubscription ListSubscription',
  'projects/$P/topics/$T/subscriptions/$S':
    'DeleteSubscription GetSubscription UpdateSubscription CommitOffset GetOffset',
  'projects/$P/topics/$T/connectors/*':
    'CreateConnector DeleteConnector GetConnector UpdateConnector ListConnector',
};
const CHECKED_AS = { GetCursor: 'GetRecords', CommitOffset: 'GetSubscription', GetOffset: 'GetSubscription' };
const FORM_OF = Object.fromEntries(
  Object.entries(FORMS).flatMap(([form, names]) => names.split(' ').map((name) => [name, form])),
);

/** The 27 operations of Alibaba's access-control page. */
export const OPERATIONS = Object.keys(FORM_OF);

export function request(operation, where: any = {}) {
  const { region = 'cn-hangzhou', account = '12121312', project = 'shop', topic = 'orders' } = where;
  const path = FORM_OF[operation]
    .replace('$P', project)
    .replace('$T', topic)
    .replace('$S', where.subscription ?? 'sub1');
  return {
    action: `dhs:${CHECKED_AS[operation] ?? operation}`,
    resource: `acs:dhs:${region}:${account}:${path}`,
    context: {
      'acs:SourceIp': where.ip ?? '192.0.2.1',
      'acs:SecureTransport': String(where.https ?? true),
      'acs:MFAPresent': String(where.mfa ?? false),
      'acs:CurrentTime': where.time ?? '2030-01-01T00:00:00Z',
    },
  };
}

/** Which of the 27 are allowed at one place, sorted. */
export function allowed(statements, where = {}) {
  return OPERATIONS.filter((operation) => allows(statements, request(operation, where))).sort();
}

/** Every combination of the listed values. */
export function combinations(choices: Record<string, any[]>): any[] {
  return Object.entries(choices).reduce(
    (all, [key, values]) => all.flatMap((some) => values.map((value) => ({ ...some, [key]: value }))),
    [{}],
  );
}
