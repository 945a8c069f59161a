// The comments around the imported code: what is missing above it, and what to do with the old policies below it.
import { Cut, Detach, Keep, OldPolicies } from './old-policies';
import { comment, commentText, listed } from './text';

function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? ['//', ...comment(title), ...lines] : [];
}

const item = (text: string): string[] => comment(text, '- ', '  ');

export function headerOf(missing: readonly string[], notes: readonly string[]): string[] {
  const verdict =
    missing.length === 0
      ? 'Each principal keeps exactly its operations of the catalogue.'
      : 'It is not complete.';
  return [
    ...comment(`Written by \`datahub-access import\`. ${verdict}`),
    ...comment('The end of this file says what to do with the old policies.'),
    ...section('Missing from the code:', missing.flatMap(item)),
    ...section('Notes:', notes.map((text) => `${text}.`).flatMap(item)),
  ];
}

const lastMark = (last: boolean): string => (last ? ' (last)' : '');

// The user acts on each principal of a `Detach` or a copy, so those lists are never shortened.
export function detachText({ policy, principals, last }: Detach): string {
  return `${policy}${lastMark(last)}, from ${principals.join(', ')}`;
}

export function cutText({ policy, principals, copy, last, reasons }: Cut): string {
  const why = reasons.length > 0 ? ` (${reasons.join('; ')})` : '';
  const how = copy
    ? `: do not edit it for ${principals.join(', ')}. Give them a new policy ${copy}, and then detach the old one from them`
    : '';
  return `${policy}${lastMark(last)}${how}${why}:`;
}

export function keepText({ policy, principals, reasons }: Keep): string {
  return `${policy}, for ${listed(principals)}: ${reasons.join('; ')}.`;
}

export function listsOf({ detach, cut, keep }: OldPolicies): string[] {
  if (detach.length + cut.length + keep.length === 0) return [];
  const order = [...detach, ...cut].some(({ last }) => last)
    ? ' Those marked "last" lose a Deny, so do them after all the others.'
    : '';
  const staysInForce = keep.length > 0 || cut.some(({ reasons }) => reasons.length > 0);
  const warning = staysInForce ? ' The code cannot revoke what stays in them.' : '';
  return [
    '',
    ...comment(`The old policies. Change them only after this code is deployed.${order}${warning}`),
    ...section('Detach these:', detach.map(detachText).flatMap(item)),
    ...section(
      'Cut these down to this text:',
      // The text stays on one line, so that it can be copied.
      cut.flatMap((one) => [...item(cutText(one)), `//   ${commentText(one.document)}`]),
    ),
    ...section('Keep these:', keep.map(keepText).flatMap(item)),
  ];
}
