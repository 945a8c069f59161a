import { TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { AlicloudProvider } from './.gen/providers/alicloud/provider';
import { RamGroup } from './.gen/providers/alicloud/ram-group';
import { RamRole } from './.gen/providers/alicloud/ram-role';
import { RamUser } from './.gen/providers/alicloud/ram-user';
import { RamUserGroupAttachment } from './.gen/providers/alicloud/ram-user-group-attachment';

const TRUST_FUNCTION_COMPUTE = JSON.stringify({
  Version: '1',
  Statement: [{ Effect: 'Allow', Action: 'sts:AssumeRole', Principal: { Service: ['fc.aliyuncs.com'] } }],
});

export class PeopleStack extends TerraformStack {
  public readonly checkout: RamUser;
  public readonly billing: RamRole;
  public readonly analysts: RamGroup;

  constructor(scope: Construct, id: string) {
    super(scope, id);
    new AlicloudProvider(this, 'alicloud', { region: 'cn-hangzhou' });

    this.checkout = new RamUser(this, 'checkout', { name: 'checkout' });
    this.billing = new RamRole(this, 'billing', { name: 'billing', document: TRUST_FUNCTION_COMPUTE });
    this.analysts = new RamGroup(this, 'analysts', { groupName: 'analysts' });

    const reports = new RamUser(this, 'reports', { name: 'reports' });
    new RamUserGroupAttachment(this, 'reports-joins', {
      userName: reports.name,
      groupName: this.analysts.groupName,
    });
  }
}
