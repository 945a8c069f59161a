// A doubt in words, with its ways out as the command or a test would take them.
import { propFor } from './request';
import { Doubt, doubtText, WayOut } from '../evaluator/doubt';

/** How the asker writes a prop or an option, with its value where it has one. */
export type OptionWriter = (prop: string, value?: string) => string;

function wayText(way: WayOut, written: OptionWriter): string {
  if ('step' in way) return way.step;
  if ('variable' in way) return `give ${written('var', way.variable)}`;
  if ('unrelated' in way) return `give ${written('unrelated', way.unrelated)}`;
  if ('file' in way) return `give ${written('with', 'FILE')}`;
  if ('arnPart' in way) return `give ${written(way.arnPart)}`;
  const prop = propFor(way.conditionKey);
  return prop ? `give ${written(prop)}` : `ask check with --context ${way.conditionKey}=VALUE`;
}

export function withHint(doubt: Doubt, written: OptionWriter): string {
  return `${doubtText(doubt)} (${doubt.waysOut.map((way) => wayText(way, written)).join(', or ')})`;
}
