// The file that `export` writes. Users keep such files, so a change to its meaning needs a new version.
import { PrincipalKind } from '../ram/principal';

export type PolicyType = 'Custom' | 'System';

export interface ExportedAttachment {
  readonly principalType: PrincipalKind;
  readonly principalName: string;
  readonly policyName: string;
  readonly policyType: PolicyType;
  /** Missing where the attachment holds in the whole account. */
  readonly resourceGroupId?: string;
}

export interface ExportFile {
  readonly format: 'datahub-access-export';
  readonly version: 1;
  readonly accountId: string;
  readonly policies: readonly { name: string; type: PolicyType; document: string }[];
  readonly attachments: readonly ExportedAttachment[];
  readonly groups: readonly { name: string; members: readonly string[] }[];
  readonly roles: readonly { name: string; trustPolicy: string }[];
}
