// A doubt in words, with its ways out as the command or a test would take them.
import { propFor } from './request';
import { Doubt, doubtText, WayOut } from '../evaluator/doubt';
import { quote } from '../util/typescript';

/** How the asker writes a prop or an option, with its value where it has one. */
export type OptionWriter = (prop: string, value?: string) => string;

function wayText(way: WayOut, written: OptionWriter): string {
  if ('step' in way) return way.step;
  if ('variable' in way) return `give ${written('var', way.variable)}`;
  if ('unrelated' in way) return `give ${written('unrelated', way.unrelated)}`;
  if ('account' in way) {
    return 'declare the account of each stack, or write a literal account_id in each provider';
  }
  if ('file' in way) return `give ${written('with', 'FILE')}`;
  if ('arnPart' in way) return `give ${written(way.arnPart)}`;
  const prop = propFor(way.conditionKey);
  return prop ? `give ${written(prop)}` : `ask check with --context ${way.conditionKey}=VALUE`;
}

/** A user may copy this line, so a name in it stays text. */
function declarationOf(way: WayOut): string[] {
  if ('account' in way) return ["account: 'NAME'"];
  if ('variable' in way) {
    return [`vars: { ${/^\w+$/.test(way.variable) ? way.variable : quote(way.variable)}: VALUE }`];
  }
  if (!('unrelated' in way)) return [];
  // A declaration stands in its stack, so it needs neither the stack's name nor its account.
  return [`unrelated: [${quote(way.unrelated.replace(/^(?!group\/|policy\/)[^"[]*\/|@[^@]*$/g, ''))}]`];
}

/** The value of a `sensitive` variable cannot be declared, so no line is offered for it. */
export function withHint(doubt: Doubt, written: OptionWriter, sensitive: readonly string[] = []): string {
  const { waysOut } = doubt;
  const lines = waysOut
    .filter((way) => !('variable' in way && sensitive.includes(way.variable)))
    .flatMap(declarationOf)
    .map((props) => `DataHubReview.set(stack, { ${props} })`);
  // A change cannot excuse itself, so a line on the new side alone would leave this doubt as it is.
  const where = doubt.kind === 'unreadChange' ? 'in code, on both sides' : 'in code';
  const inCode = lines.length > 0 ? ` (${where}: ${lines.join('; ')})` : '';
  return `${doubtText(doubt)} (${waysOut.map((way) => wayText(way, written)).join(', or ')})${inCode}`;
}
