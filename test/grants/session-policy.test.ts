import { Lazy } from 'cdktf';
import { AccountAccessLevel, DataHubAccountAccess, Principal, SessionPolicy } from '../../src';
import { allowed } from '../support/reference';
import { alice, publish, topicNames } from '../support/stacks';

const region = 'cn-hangzhou';

test('grants give their merged JSON without a stack', () => {
  const session = new SessionPolicy();
  publish(session, { region });
  publish(session, { region, topics: ['refunds'] });
  const { Version, Statement } = JSON.parse(session.toJson());
  expect([Version, Statement.length]).toEqual(['1', 1]);
  expect(allowed(Statement, { topic: 'refunds' })).toEqual(['GetTopic', 'ListShard', 'PutRecords']);
  expect(allowed(Statement, { topic: 'other' })).toEqual([]);
});

test('what a session policy cannot hold is refused', () => {
  const session = new SessionPolicy();
  expect(() => session.toJson()).toThrow('no grants');
  expect(() => publish(session)).toThrow('region undefined');
  expect(() => publish(session, { region, topics: [Lazy.stringValue({ produce: () => 'a' })] })).toThrow(
    'is a token',
  );
  expect(
    () => new DataHubAccountAccess(session, 'all', { principals: alice, level: AccountAccessLevel.FULL }),
  ).toThrow('system policy');
  publish(session, { region, topics: topicNames(50) });
  expect(() => publish(session, { region, principals: [Principal.user('bob')] })).toThrow(
    '"user/bob" would share',
  );
  expect(() => session.toJson()).toThrow('STS takes 2048');
});
