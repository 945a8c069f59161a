import fc from 'fast-check';
import { PatternTree } from '../../src/ram/arn-pattern';
import { SEED } from '../support/arbitraries';
import { combinations, like } from '../support/reference';

const arn = ({ region, project, topic }) => `acs:dhs:${region}:1:projects/${project}/topics/${topic}`;
const NAMES = ['a', 'ab', 'abc', 'b', 'ac', 'c'];
const RESOURCES = combinations({ region: ['r', 's'], project: NAMES, topic: NAMES }).map(arn);

const name = fc.constantFrom('a', 'ab', 'b', 'a*', 'ab*', '*');
const pattern = fc.record({ region: fc.constantFrom('r', '*'), project: name, topic: name }).map(arn);

test('the tree finds exactly the patterns that cover another, and those that overlap it', () => {
  fc.assert(
    fc.property(fc.uniqueArray(pattern), pattern, (patterns, asked) => {
      const tree = new PatternTree(patterns);
      const resources = RESOURCES.filter((resource) => like(asked, resource));
      const covering = patterns.filter((one) => resources.every((resource) => like(one, resource)));
      const overlapping = patterns.filter((one) => resources.some((resource) => like(one, resource)));
      expect(tree.covering(asked).sort()).toEqual(covering.sort());
      expect(tree.overlapping(asked).sort()).toEqual(overlapping.sort());
    }),
    { seed: SEED, numRuns: 300 },
  );
});

test('a bare star overlaps every pattern, also when it is added after a question', () => {
  const [first, second] = RESOURCES;
  const tree = new PatternTree([first]);
  expect([tree.overlapping('*'), tree.overlapping(second)]).toEqual([[first], []]);
  tree.add('*');
  expect(tree.overlapping(second)).toEqual(['*']);
});
