import { DataHubArn, DataHubEndpoints, ResourceForm } from '../../src';

const parts = { region: 'cn-beijing', project: 'Shop' };

test('an ARN has the names of its form, in lower case but for the subscription', () => {
  expect(DataHubArn.of(ResourceForm.PROJECTS, { region: '*' })).toBe('acs:dhs:*:*:projects/*');
  expect(DataHubArn.of(ResourceForm.PROJECT, { ...parts, accountId: '12' })).toBe(
    'acs:dhs:cn-beijing:12:projects/shop',
  );
  expect(DataHubArn.of(ResourceForm.SUBSCRIPTION, { ...parts, topic: 'A', subscriptionId: 'IoCK' })).toBe(
    'acs:dhs:cn-beijing:*:projects/shop/topics/a/subscriptions/IoCK',
  );
});

test('a missing name does not become a wildcard, and a spare one is not ignored', () => {
  expect(() => DataHubArn.of(ResourceForm.TOPIC, parts)).toThrow('topic undefined');
  expect(() => DataHubArn.of(ResourceForm.TOPICS, { ...parts, topic: 'a' })).toThrow('topic "a" is no part');
});

test('the hosts of 2019 differ from those of today in Singapore and in the VPC of Hangzhou', () => {
  expect({ ...DataHubEndpoints.of('cn-hangzhou') }).toEqual({
    publicUrl: 'https://dh-cn-hangzhou.aliyuncs.com',
    classicUrl: 'http://dh-cn-hangzhou.aliyun-inc.com',
    vpcUrl: 'http://dh-cn-hangzhou-int-vpc.aliyuncs.com',
  });
  expect(DataHubEndpoints.of2019('cn-hangzhou').vpcUrl).toBe('http://dh-cn-hangzhou.aliyun-inc.com');
  expect(DataHubEndpoints.of2019('ap-southeast-1').publicUrl).toBe('https://dh-singapore.aliyuncs.com');
  expect(DataHubEndpoints.of2019('cn-beijing')).toEqual(DataHubEndpoints.of('cn-beijing'));
  expect(() => DataHubEndpoints.of2019('eu-central-1')).toThrow('"eu-central-1" is not in the 2019 table');
  expect(() => DataHubEndpoints.of('*')).toThrow('"*" is not a region id');
});
