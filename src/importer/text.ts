// Lists, names and comments in the code that an import prints.
import { displayText } from '../evaluator/unknown-labels';
import { escapeUnits, LINE_WIDTH } from '../util/typescript';

/** A list that stays short, however many items there are. */
export function listed(items: readonly string[], most: number = 5): string {
  const all = [...new Set(items)];
  const more = all.length > most ? ` and ${all.length - most} more` : '';
  return all.slice(0, most).join(', ') + more;
}

/** The first of "name", "name-2", "name-3" and so on that is not taken. It is taken from then on. */
export function freeName(taken: Set<string>, wanted: string, spell = (name: string): string => name): string {
  let name = spell(wanted);
  for (let number = 2; taken.has(name); number++) name = spell(`${wanted}-${number}`);
  taken.add(name);
  return name;
}

/** No character of the text can end a comment, hide code from a reader, or give an order to the compiler. */
export function commentText(text: string): string {
  return displayText(text).replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]|@(?=ts-)/gu, escapeUnits);
}

export function comment(text: string, firstIndent: string = '', indent: string = firstIndent): string[] {
  const words = commentText(text).split(' ');
  const lines = [`// ${firstIndent}${words[0]}`];
  for (const word of words.slice(1)) {
    if (lines.at(-1)!.length + word.length < LINE_WIDTH) lines[lines.length - 1] += ` ${word}`;
    else lines.push(`// ${indent}${word}`);
  }
  return lines.map((line) => line.trimEnd());
}
