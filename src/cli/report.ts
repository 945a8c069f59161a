import { Hinted, hintsFor } from './hints';
import { plural, Row, View } from './print';
import { Model } from '../evaluator/model';
import { MAX_DOCUMENT_BYTES, POLICIES_PER_PRINCIPAL } from '../ram/quotas';
import { sentenceText } from '../review/phrases';
import { AccessLine, PrincipalReport, report } from '../review/report';
import { trustText } from '../review/trust-words';

function sentence(line: AccessLine, hinted: Hinted): string {
  const reasons = line.dependsOn.map((reason) => `depending on ${hinted(reason)}`);
  return [sentenceText(line), ...line.conditions, ...reasons].join(', ') + (line.expired ? ' (expired)' : '');
}

function trustRows({ principal, assumedBy }: PrincipalReport, hinted: Hinted): Row[] {
  const unseen = 'can be assumed by whoever its trust policy names; this input lacks it';
  if (!assumedBy) return principal.startsWith('role/') ? [{ lead: 'trust', text: unseen }] : [];
  return assumedBy.map((line) => {
    const reasons = line.dependsOn.map((reason) => `, depending on ${hinted(reason)}`);
    const verb = line.effect === 'Allow' ? 'can' : 'cannot';
    return { lead: 'trust', text: `${verb} be assumed by ${trustText(line)}${reasons.join('')}` };
  });
}

function quota({ customPolicies, largestPolicyBytes, systemPolicies }: PrincipalReport): string {
  const size =
    largestPolicyBytes > 0 ? `, the largest with ${largestPolicyBytes} of ${MAX_DOCUMENT_BYTES} bytes` : '';
  const custom = `${customPolicies} of ${POLICIES_PER_PRINCIPAL} custom policies${size}`;
  return [custom, ...systemPolicies].join('; ');
}

function rowsOf(one: PrincipalReport, hinted: Hinted): Row[] {
  const rows: Row[] = [
    ...one.access.map((line): Row =>
      line.effect === 'Allow'
        ? { lead: 'can', tone: 'good', text: sentence(line, hinted) }
        : { lead: 'never', tone: 'bad', text: sentence(line, hinted) },
    ),
    ...one.unknown.map((reason): Row => ({
      lead: 'maybe',
      tone: 'doubt',
      text: `more or less, depending on ${hinted(reason)}`,
    })),
    ...one.groups.map((group) => ({ lead: 'also', text: `all that ${group} has` })),
    ...trustRows(one, hinted),
    { lead: 'quota', text: quota(one) },
  ];
  return rows.map((row) => ({ ...row, group: one.principal }));
}

export function reportView(model: Model): View {
  const result = report(model);
  const { principals, notes } = result;
  return {
    exitCode: 0,
    json: result,
    summary: `${plural(principals.length, 'principal')}, ${plural(new Set(model.policies.map(({ label }) => label)).size, 'custom policy', 'custom policies')}.`,
    columns: ['Principal', ' ', 'Access', ''],
    rows: principals.flatMap((one) => rowsOf(one, hintsFor(model))),
    notes,
  };
}
