import { Operation, ResourceForm } from '../../src';
import { CATALOGUE, constantName } from '../../src/datahub/catalogue';
import { OPERATIONS } from '../support/reference';

const isGetter = (key) => key.startsWith('GET_');

test('every row of the catalogue has a constant that jsii allows, and there are no others', () => {
  const constants = Object.entries(Operation)
    .filter(([key]) => !isGetter(key))
    .map(([key, { name }]) => [key.replace(/^OP_(?=GET_)|_/g, ''), name]);
  expect(constants).toEqual(CATALOGUE.map(({ name }) => [name.toUpperCase(), name]));
});

test('each OP_GET_ constant is also there without OP_, as in the code that the command prints', () => {
  const getters = CATALOGUE.map(({ name }) => constantName(name)).filter(isGetter);
  expect(Object.keys(Operation).filter(isGetter)).toEqual(getters);
  for (const key of getters) expect(Operation[key]).toBe(Operation[`OP_${key}`]);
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
