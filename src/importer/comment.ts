import { displayText } from '../evaluator/unknown-labels';
import { escapeUnits, LINE_WIDTH } from '../util/typescript';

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
