import { Inputs } from './inputs';
import { plural, View } from './print';
import { InputError } from '../evaluator/errors';
import { Finding, lint } from '../review/lint';

function placeOf({ path, line, column }: Finding): string {
  return [line && `line ${line}, column ${column}`, path].filter(Boolean).join(', ') || 'the whole';
}

/** A path that cannot be read does not hide the findings in the others. */
export async function lintView(paths: readonly string[], inputs: Inputs, strict: boolean): Promise<View> {
  const findings: (Finding & { readonly file: string })[] = [];
  const [notes, failures]: string[][] = [[], []];
  for (const file of new Set(paths)) {
    const from = (text: string): string =>
      paths.length === 1 || text.startsWith(file) ? text : `${file}: ${text}`;
    try {
      // Text that is no JSON at all is bad input, wherever it stands.
      const model = (await inputs.model(file)).checked(({ code }) => code === 'syntax');
      for (const found of lint(model)) findings.push({ ...found, source: from(found.source), file });
      notes.push(...model.notes.map(from));
    } catch (error) {
      if (paths.length === 1 || !(error instanceof InputError)) throw error;
      failures.push(from(error.message));
    }
  }
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const warnings = findings.length - errors;
  const unread = failures.length > 0 ? `; ${plural(failures.length, 'path')} could not be read` : '';
  return {
    exitCode: failures.length > 0 ? 2 : errors > 0 || (strict && warnings > 0) ? 1 : 0,
    failures,
    json: { errors, warnings, findings, notes, failures },
    summary: `${plural(errors, 'error')}, ${plural(warnings, 'warning')}${unread}.`,
    tone: errors + failures.length > 0 ? 'bad' : warnings > 0 ? 'doubt' : 'good',
    columns: ['In', 'Level', 'Finding', 'Place and fix'],
    rows: findings.map((finding) => ({
      group: finding.source,
      lead: finding.severity,
      tone: finding.severity === 'error' ? 'bad' : 'doubt',
      text: `${finding.message} (${finding.code})`,
      details: [
        ['at', placeOf(finding)],
        ['fix', finding.fix],
      ],
    })),
    notes,
  };
}
