// Alibaba Cloud's clients against a loopback DataHub that enforces the policies of our grants. The server is ours, so
// this shows which calls the clients make, and not which actions the real service checks.
import { Outcome, run } from './drivers';
import { callNames, requestOf } from './grants';
import {
  GO_BATCH_BLOB,
  GRANTED,
  OTHER_SUBSCRIPTION,
  REDUCED_GRANTS,
  ROUNDS,
  rowOf,
  Scenario,
  SCHEMAS_DENIED,
  WHOLE_GRANTS,
  wireProtocol,
} from './scenarios';
import { CLIENTS, findCall } from '../../src/datahub/clients';

let outcomes: Map<Scenario, Outcome>;

beforeAll(async () => {
  const reduced = REDUCED_GRANTS.flatMap(({ scenarios }) => scenarios);
  outcomes = await run([
    ...GRANTED,
    GO_BATCH_BLOB,
    ...WHOLE_GRANTS,
    ...reduced,
    ...OTHER_SUBSCRIPTION,
    ...SCHEMAS_DENIED,
  ]);
}, 900_000);

const stepsOf = (scenario: Scenario) => outcomes.get(scenario)!.steps;
const allSteps = () => [...outcomes.values()].flatMap(({ steps }) => steps);
const distinct = (values) => [...new Set(values)].sort();
const deniedIn = (scenario: Scenario) =>
  stepsOf(scenario).flatMap(({ calls }) => calls.filter(({ isAllowed }) => !isAllowed));

/** The error that ended a scenario. */
const errorOf = (scenario: Scenario) => stepsOf(scenario).at(-1)!.error;

test('the server understood every request', () => {
  expect(allSteps().flatMap(({ faults }) => faults)).toEqual([]);
});

describe('with its grant, each client moves records from end to end', () => {
  test.each([...GRANTED, ...WHOLE_GRANTS].map((one) => [one.title, one] as const))('%s', (_, scenario) => {
    expect(errorOf(scenario)).toBeUndefined();
    expect(deniedIn(scenario)).toEqual([]);
    expect(stepsOf(scenario)).toHaveLength(scenario.steps.length);
    const { topic } = outcomes.get(scenario)!;
    expect(topic.shards.map(({ entries }) => entries.length > 0)).toEqual([true, true]);
    for (const { role, texts, calls } of stepsOf(scenario)) {
      if (role !== 'producer') expect([...texts!].sort()).toEqual(ROUNDS.flat());
      if (role === 'consumer') expect(topic.isCommittedToEnd).toBe(true);
      const withRecords = calls.filter(({ call }) => call.includes('Records'));
      expect(distinct(withRecords.map(({ protocol }) => protocol))).toEqual([wireProtocol(scenario)]);
    }
  });
});

test('in the batch protocol, Go writes BLOB records and crashes when it reads them, with no call denied', () => {
  const { topic, steps } = outcomes.get(GO_BATCH_BLOB)!;
  expect(topic.shards.map(({ entries }) => entries.length)).toEqual([1, 1]);
  expect(steps.map(({ role, error, calls }) => [role, calls.at(-1)!.call, error])).toEqual([
    ['producer', 'PutRecordsByShard', undefined],
    ['reader', 'GetRecords', expect.stringContaining('nil pointer dereference')],
  ]);
  expect(deniedIn(GO_BATCH_BLOB)).toEqual([]);
});

describe('the table of clients is what the server saw', () => {
  test.each(CLIENTS.filter(({ evidence }) => evidence === 'run').map((row) => [row.name, row] as const))(
    '%s',
    (_, row) => {
      const steps = GRANTED.flatMap((one) => stepsOf(one).filter(({ role }) => rowOf(one, role) === row));
      expect(distinct(steps.flatMap(({ calls }) => calls.map(({ call }) => call)))).toEqual(callNames(row));
    },
  );

  test('the table and the server check each call in the same way', () => {
    for (const { call, action, resource } of allSteps().flatMap(({ calls }) => calls)) {
      const row = findCall(call)!;
      expect([call, action && { action, resource, context: {} }]).toEqual([
        call,
        row.checkedAs && requestOf(row),
      ]);
    }
  });
});

describe('with one action taken out of a grant, every client that uses the grant fails', () => {
  test.each(REDUCED_GRANTS.map((one) => [one.grant, one.action, one.scenarios] as const))(
    '%s without %s',
    (_, action, scenarios) => {
      expect(scenarios).not.toHaveLength(0);
      for (const scenario of scenarios) {
        expect(distinct(deniedIn(scenario).map((call) => call.action))).toEqual([action]);
        // Python's consumer logs the denial of JoinGroup, tries again, and then reports only a timeout.
        const hidesDenial = scenario.language === 'python' && action === 'dhs:GetSubscription';
        expect(errorOf(scenario)).toMatch(hidesDenial ? /JoinGroup timeout/ : /NoPermission/);
      }
    },
  );
});

test.each(OTHER_SUBSCRIPTION.map((one) => [one.title, one] as const))(
  '%s: it cannot consume',
  (_, scenario) => {
    const firstCall = scenario.layer === 'library' ? 'JoinGroup' : 'OpenSession';
    expect(distinct(deniedIn(scenario).map(({ call }) => call))).toEqual([firstCall]);
    expect(errorOf(scenario)).toBeDefined();
  },
);

test.each(SCHEMAS_DENIED.map((one) => [one.title, one] as const))(
  '%s: it cannot do without its call for schemas',
  (_, scenario) => {
    const schemaCall = scenario.language === 'go' ? 'GetTopicSchema' : 'ListSchema';
    expect(distinct(deniedIn(scenario).map(({ call }) => call))).toEqual([schemaCall]);
    expect(errorOf(scenario)).toMatch(/NoPermission/);
  },
);
