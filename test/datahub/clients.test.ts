import { DataHubGrant, Operation } from '../../src';
import { CATALOGUE, findOperation } from '../../src/datahub/catalogue';
import { CALLS, Client, CLIENTS, findCall, findClient } from '../../src/datahub/clients';
import { actionsOf, NAMES, requestOf, statementsFor } from '../clients/grants';
import { ROUTES } from '../clients/server/routes';
import { allows } from '../support/reference';
import { granted } from '../support/stacks';

const namesOf = (rows) => rows.map(({ name }) => name);

function deniedCalls({ calls }: Client, statements) {
  return calls.filter((call) => call.checkedAs && !allows(statements, requestOf(call)));
}

describe.each(CLIENTS.map((client) => [client.name, client] as const))('%s', (_, client) => {
  const statements = statementsFor(client.grant);

  test('its grant allows each call whose action we know, except those that the table says to add', () => {
    const advice = (operations) => operations.map(({ name }) => `Add a DataHubGrant of ${name}.`);
    const lacking = deniedCalls(client, statements).map(({ checkedAs }) => checkedAs);
    expect(advice(lacking)).toEqual(advice(client.alsoNeeds));
  });

  test('it uses every action of its grant', () => {
    const used = client.calls.map(({ checkedAs }) => checkedAs?.action);
    expect(actionsOf(statements).filter((action) => !used.includes(action))).toEqual([]);
  });
});

test("Flume's old sink works once a DataHubGrant adds GetProject", () => {
  const client = findClient('flume-sink-1')!;
  const operations = client.alsoNeeds.map(({ name }) => Operation.named(name));
  const added = granted(DataHubGrant, { operations, project: NAMES.project });
  expect(actionsOf(added)).toEqual(['dhs:GetProject']);
  expect(deniedCalls(client, [...statementsFor(client.grant), ...added])).toEqual([]);
});

test('only the operations of the catalogue are documented, and no other call can be granted by name', () => {
  expect(namesOf(CALLS.filter(({ basis }) => basis === 'documented'))).toEqual(namesOf(CATALOGUE));
  for (const { name, basis, checkedAs } of CALLS.filter((call) => call.basis !== 'documented')) {
    expect(findOperation(name)).toBeUndefined();
    expect(checkedAs === undefined).toBe(basis === 'unknown');
  }
});

test('the clients that have run make the calls that the loopback server knows, with the same actions', () => {
  const calls = CLIENTS.filter(({ evidence }) => evidence === 'run').flatMap((client) => client.calls);
  expect(Object.fromEntries(calls.map(({ name, checkedAs }) => [name, checkedAs?.action]))).toStrictEqual(
    Object.fromEntries(Object.values(ROUTES).map(({ call, action }) => [call, action])),
  );
});

test('each call and each client is found by its own name, in any case', () => {
  for (const call of CALLS) expect(findCall(call.name.toUpperCase())).toBe(call);
  for (const client of CLIENTS) expect(findClient(client.name.toUpperCase())).toBe(client);
  expect([findCall('constructor'), findClient('constructor')]).toEqual([undefined, undefined]);
});
