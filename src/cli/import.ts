import { View } from './print';
import { InputError } from '../evaluator/errors';
import { Model } from '../evaluator/model';
import { importModel } from '../importer';
import { cutText, detachText, keepText } from '../importer/comments';
import { describeValue } from '../util/input';

/** The comment in the code has them all. */
const MAX_MISSING_LINES = 20;

export interface ImportFlags {
  readonly principal?: readonly string[];
  readonly policiesPerPrincipal?: string;
}

function quotaOf(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new InputError(
    `--policies-per-principal ${describeValue(text)} is not a count. Use a whole number from 1 up.`,
  );
}

export function importView(model: Model, flags: ImportFlags): View {
  const { code, missing, detach, cut, keep } = importModel(model, {
    principals: flags.principal ?? [],
    policiesPerPrincipal: quotaOf(flags.policiesPerPrincipal),
  });
  const complete = missing.length === 0;
  const more = missing.length - MAX_MISSING_LINES;
  return {
    exitCode: complete ? 0 : 3,
    text: code,
    json: { complete, missing, code, detach, cut, keep },
    // The code goes to a file, where the user would not see these.
    failures: [
      ...missing.slice(0, MAX_MISSING_LINES).map((line) => `missing: ${line}`),
      ...(more > 0 ? [`and ${more} more, which the comment in the code lists.`] : []),
    ],
    summary: complete ? 'The import is complete.' : 'The import is not complete.',
    columns: ['', ' ', 'Access', ''],
    rows: [
      ...missing.map((text) => ({ lead: 'missing', text })),
      ...detach.map((one) => ({ lead: 'detach', text: detachText(one) })),
      ...cut.map((one) => ({ lead: 'cut', text: `${cutText(one)} ${one.document}` })),
      ...keep.map((one) => ({ lead: 'keep', text: keepText(one) })),
    ],
    notes: [],
  };
}
