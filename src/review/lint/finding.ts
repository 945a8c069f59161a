// What lint checks share: making a finding, and guessing the word behind a typing mistake.
import { CATALOGUE, CatalogueEntry, findOperation } from '../../datahub/catalogue';
import { JsonPath, Problem } from '../../evaluator/policy';
import { Rule } from '../../evaluator/rule';
import { displayText } from '../../evaluator/unknown-labels';
import { nearest } from '../../util/nearest';

export function problem(
  severity: Problem['severity'],
  code: string,
  path: JsonPath,
  message: string,
  fix: string,
): Problem {
  return { severity, code, path, message: displayText(message), fix: displayText(fix) };
}

export function actionPath({ index, notAction }: Rule, position: number): JsonPath {
  return ['Statement', index, notAction ? 'NotAction' : 'Action', position];
}

export function resourcePath({ index, notResource }: Rule, position: number): JsonPath {
  return ['Statement', index, notResource ? 'NotResource' : 'Resource', position];
}

export function nearestOperation(name: string): CatalogueEntry | undefined {
  const names = CATALOGUE.map((entry) => entry.name);
  return findOperation(nearest(name, names) ?? '');
}
