// Where a finding is, within its policy.
import { JsonPath } from '../../evaluator/policy';
import { Rule } from '../../evaluator/rule';

export function actionPath({ index, notAction }: Rule, position: number): JsonPath {
  return ['Statement', index, notAction ? 'NotAction' : 'Action', position];
}

export function resourcePath({ index, notResource }: Rule, position: number): JsonPath {
  return ['Statement', index, notResource ? 'NotResource' : 'Resource', position];
}
