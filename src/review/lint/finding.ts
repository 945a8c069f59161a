// What lint checks share: making a finding, and saying where it is.
import { JsonPath, Problem } from '../../evaluator/policy';
import { Rule } from '../../evaluator/rule';

type ProblemMaker = (code: string, path: JsonPath, message: string, fix: string) => Problem;

export const error: ProblemMaker = (code, path, message, fix) => ({
  severity: 'error',
  code,
  path,
  message,
  fix,
});
export const warning: ProblemMaker = (...parts) => ({ ...error(...parts), severity: 'warning' });

export function actionPath({ index, notAction }: Rule, position: number): JsonPath {
  return ['Statement', index, notAction ? 'NotAction' : 'Action', position];
}

export function resourcePath({ index, notResource }: Rule, position: number): JsonPath {
  return ['Statement', index, notResource ? 'NotResource' : 'Resource', position];
}
