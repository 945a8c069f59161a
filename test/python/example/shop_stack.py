"""The stack of examples/environments, in Python."""

from dataclasses import dataclass

from cdktf import OssBackend, TerraformOutput, TerraformStack
from cdktf_alicloud_datahub_access import (
    AlicloudProvider,
    DataHubReview,
    FieldType,
    Group,
    Project,
    ProjectAccessLevel,
    Role,
    Subscription,
    Topic,
    Trust,
    User,
)
from constructs import Construct


@dataclass(frozen=True)
class ShopSettings:
    region: str
    state_bucket: str
    lock_instance: str
    initial_shards: int
    analysts: list[str]
    analysts_read_payments: bool


class ShopStack(TerraformStack):
    def __init__(self, scope: Construct, environment: str, settings: ShopSettings) -> None:
        super().__init__(scope, environment)
        region, shards = settings.region, settings.initial_shards

        AlicloudProvider(self, 'alicloud', region=region, version='1.246.0')
        OssBackend(
            self,
            region=region,
            bucket=settings.state_bucket,
            prefix='shop-streams',
            key=f'{environment}.tfstate',
            encrypt=True,
            tablestore_endpoint=f'https://{settings.lock_instance}.{region}.ots.aliyuncs.com',
            tablestore_table='terraform_locks',
        )
        DataHubReview.set(self, account=environment)

        project = Project(self, 'shop', name=f'shop_{environment}')
        orders = Topic(self, 'orders', project=project, name='orders', initial_shards=shards)
        fields = {'order_id': FieldType.BIGINT, 'amount': FieldType.DECIMAL}
        payments = Topic(self, 'payments', project=project, name='payments', initial_shards=shards, fields=fields)
        invoices = Subscription(self, 'invoices', topic=orders, name='invoices')

        checkout = User(self, 'checkout', name='checkout')
        orders.grant_publish(checkout)
        payments.grant_publish(checkout)

        billing = Role(self, 'billing', name='billing', assumed_by=[Trust.service('fc.aliyuncs.com')])
        invoices.grant_consume(billing)

        members = [User(self, f'analyst-{name}', name=name) for name in settings.analysts]
        analysts = Group(self, 'analysts', name='analysts', members=members)
        project.grant(analysts, ProjectAccessLevel.READ)
        if not settings.analysts_read_payments:
            payments.deny_subscribe(analysts)

        connection = {'endpoint': project.endpoints.public_url, 'project': project.name}
        of_checkout = {'topics': [orders.name, payments.name], 'user': checkout.name}
        of_billing = {'topic': orders.name, 'subscription': invoices.subscription_id, 'role': billing.arn}
        TerraformOutput(self, 'checkout_settings', value=connection | of_checkout)
        TerraformOutput(self, 'billing_settings', value=connection | of_billing)
