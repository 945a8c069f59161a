// Who writes to which topics, and who reads them.
import { whoCan } from './who-can';
import { conditionText, resourceText, whereText, withMembers } from './wording';
import { arnNamesOf } from '../datahub/arn-names';
import { ResourceForm } from '../datahub/resource-form';
import { Model } from '../evaluator/model';
import { PatternIndex, patternsOf } from '../evaluator/pattern-overlap';
import { displayText } from '../evaluator/unknown-labels';

export interface Flow {
  readonly principal: string;
  readonly direction: 'writes' | 'reads';
  readonly topic: string;
  /** The project that the topic is in, or else the same as `topic`. */
  readonly project: string;
  /** The region and the account. */
  readonly where: string;
  readonly limits: readonly string[];
  readonly isCertain: boolean;
}

const ACTIONS = { writes: 'dhs:PutRecords', reads: 'dhs:GetRecords' };

export function flowsOf(model: Model): Flow[] {
  return (['writes', 'reads'] as const).flatMap((direction) =>
    whoCan(model, { action: ACTIONS[direction], form: ResourceForm.TOPIC, place: {} }, 'denies').flatMap(
      ({ identity, ways, denies }) => {
        const principal = withMembers(model.label(identity), model.membersOf(identity).length);
        const denied = new PatternIndex(denies.flatMap(patternsOf), true);
        // A group stands for its members.
        return ways
          .filter(({ group }) => !group)
          .map(({ rule, pattern, dependsOn }): Flow => {
            const arnNames = arnNamesOf(pattern);
            const topic = arnNames?.topic
              ? displayText(`${arnNames.project}/${arnNames.topic}`)
              : resourceText(pattern);
            const isLimited = rule.notResource || denied.overlapping(pattern).length > 0;
            return {
              principal,
              direction,
              topic,
              project: arnNames?.topic ? displayText(`project ${arnNames.project}`) : topic,
              where: arnNames?.topic ? whereText(arnNames) : '',
              limits: [...conditionText(rule.condition), ...(isLimited ? ['with exceptions'] : [])],
              isCertain: dependsOn.length === 0,
            };
          });
      },
    ),
  );
}
