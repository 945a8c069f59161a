// The text of a policy or a trust policy, from whichever attribute of its resource holds it.
import { Json } from './values';
import { DocumentParser, Parsed, syntaxProblem } from '../../evaluator/policy';
import { labelledUnknown } from '../../evaluator/unknown-labels';
import { isRecord } from '../../util/input';
import { hasUnknown } from '../../util/unknown';

export const asParsed = (value: unknown): Parsed => ({ value, problems: [] });

function parseText(text: unknown, parse: DocumentParser): Parsed | undefined {
  if (typeof text !== 'string' || text === '') return undefined;
  if (hasUnknown(text) && !text.trimStart().startsWith('{')) return asParsed(text);
  const parsed = parse(text);
  // An unknown outside any string keeps the text from being JSON until apply.
  return parsed.value === undefined && hasUnknown(text) ? asParsed(text) : parsed;
}

/** The first spelling wins. But one that is wholly unknown may turn out null, and then the next one does. */
function possibleTexts(spellings: readonly (Parsed | undefined)[]): Parsed[] {
  const given = spellings.filter((text) => text !== undefined);
  const known = given.findIndex(({ value }) => typeof value !== 'string');
  return known < 0 ? given : given.slice(0, known + 1);
}

function fromBlocks({ statement, dynamic }: Json): Parsed | undefined {
  if (isRecord(dynamic) && dynamic.statement) {
    return asParsed(labelledUnknown('a dynamic statement block', [dynamic, statement]));
  }
  if (typeof statement === 'string') return asParsed(statement);
  const statements = [statement ?? []]
    .flat()
    .filter((block) => isRecord(block) || typeof block === 'string')
    .map((block) =>
      isRecord(block) ? { Effect: block.effect, Action: block.action, Resource: block.resource } : block,
    );
  return statements.length > 0 ? asParsed({ Version: '1', Statement: statements }) : undefined;
}

export function policyTexts(attributes: Json, parse: DocumentParser): Parsed[] {
  // The deprecated block overrides the document.
  const texts = possibleTexts([
    fromBlocks(attributes),
    parseText(attributes.policy_document, parse),
    parseText(attributes.document, parse),
  ]);
  return texts.length > 0 ? texts : [syntaxProblem('the policy has no document')];
}

export function trustTexts(attributes: Json, parse: DocumentParser): Parsed[] {
  const [services, users] = [attributes.services, attributes.ram_users].map((names) => [names ?? []].flat());
  const statement = {
    Effect: 'Allow',
    Action: 'sts:AssumeRole',
    Principal: { Service: services, RAM: users },
  };
  return possibleTexts([
    parseText(attributes.assume_role_policy_document, parse),
    parseText(attributes.document, parse),
    services.length + users.length > 0 ? asParsed({ Version: '1', Statement: [statement] }) : undefined,
  ]);
}
