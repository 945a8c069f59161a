// What the data source `alicloud_ram_policy_document` gives.
import { isRecord } from '../../../util/input';
import { Json } from '../../resources/values';

function blocksOf(value: unknown): Json[] | undefined {
  const blocks = [value ?? []].flat();
  return blocks.every((block) => isRecord(block) && !block.dynamic) ? (blocks as Json[]) : undefined;
}

function statementOf(block: Json): Json | undefined {
  const [conditions, principals] = [blocksOf(block.condition), blocksOf(block.principal)];
  if (!conditions || !principals) return undefined;
  const operators = new Map<string, Map<string, unknown>>();
  for (const { operator, variable, values } of conditions) {
    const keys = operators.get(`${operator}`) ?? new Map<string, unknown>();
    // The provider joins or overwrites a repeated key, by an order that the file does not show.
    if (keys.has(`${variable}`)) return undefined;
    operators.set(`${operator}`, keys.set(`${variable}`, values));
  }
  const trusted = new Map<string, unknown[]>();
  for (const { entity, identifiers } of principals) {
    trusted.set(`${entity}`, [...(trusted.get(`${entity}`) ?? []), identifiers].flat());
  }
  const condition = [...operators].map(([operator, keys]) => [operator, Object.fromEntries(keys)]);
  return {
    Effect: block.effect ?? 'Allow',
    Action: block.action,
    Resource: [block.resource ?? []].flat().length > 0 ? block.resource : undefined,
    Principal: trusted.size > 0 ? Object.fromEntries(trusted) : undefined,
    Condition: condition.length > 0 ? Object.fromEntries(condition) : undefined,
  };
}

/** The document of an evaluated block, unless its shape is known only at apply. */
export function policyDocumentOf(block: unknown): string | undefined {
  const statements =
    isRecord(block) && !block.dynamic ? blocksOf(block.statement)?.map(statementOf) : undefined;
  if (!statements?.length || statements.includes(undefined)) return undefined;
  return JSON.stringify({ Version: '1', Statement: statements });
}
