import { Operation, ResourceForm } from '../../src';
import { CATALOGUE } from '../../src/datahub/catalogue';
import { OPERATIONS } from '../support/reference';

test('every row of the catalogue has a constant of its name, and there are no others', () => {
  const constants = Object.entries(Operation).map(([key, { name }]) => [key.replace(/_/g, ''), name]);
  expect(constants).toEqual(CATALOGUE.map(({ name }) => [name.toUpperCase(), name]));
});

test('the rows that are not from the OpenAPI are the 27 of the page', () => {
  expect(
    CATALOGUE.filter((row) => !row.openApi)
      .map((row) => row.name)
      .sort(),
  ).toEqual([...OPERATIONS].sort());
});

test('a custom action is spelt out, belongs to DataHub, and cannot move a known one', () => {
  for (const action of ['dhs:*', 'oss:GetObject', 'FetchConfig', 'dhs:', 'dhs:A"']) {
    expect(() => Operation.custom(action, ResourceForm.TOPIC)).toThrow('is not a DataHub action');
  }
  expect(() => Operation.custom('dhs:putrecords', ResourceForm.PROJECT)).toThrow('Use ResourceForm.TOPIC');
  expect(Operation.custom('dhs:putrecords', ResourceForm.TOPIC)).toEqual(Operation.PUT_RECORDS);
  expect(() => Operation.named('Publish')).toThrow('"Publish" is not in the catalogue');
});
