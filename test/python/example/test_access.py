import pytest
from cdktf import App
from cdktf_alicloud_datahub_access import AccessAnswer, Operation, Principal, StackAccess

from main import ENVIRONMENTS
from shop_stack import ShopStack

ANALYSTS = Principal.group('analysts')
PAYMENTS = {'project': 'shop_prod', 'topic': 'payments'}


def access_in(environment):
    return StackAccess.of(ShopStack(App(), environment, ENVIRONMENTS[environment]))


def test_in_production_checkout_writes_payments_and_nobody_reads_them():
    prod = access_in('prod')
    prod.assert_can(Principal.user('checkout'), operation=Operation.PUT_RECORDS, **PAYMENTS)
    prod.assert_only([], operation=Operation.OP_GET_RECORDS, **PAYMENTS)
    with pytest.raises(RuntimeError, match='checkout'):
        prod.assert_only([], operation=Operation.PUT_RECORDS, **PAYMENTS)


def test_in_production_billing_and_the_analysts_read_orders():
    prod = access_in('prod')
    for principal in [Principal.role('billing'), ANALYSTS]:
        prod.assert_can(principal, operation=Operation.OP_GET_RECORDS, project='shop_prod', topic='orders')


@pytest.mark.parametrize(('environment', 'answer'), [('dev', AccessAnswer.ALLOWED), ('prod', AccessAnswer.DENIED)])
def test_analysts_read_payments_only_in_development(environment, answer):
    request = {'operation': Operation.OP_GET_RECORDS, 'project': f'shop_{environment}', 'topic': 'payments'}
    assert access_in(environment).ask(ANALYSTS, **request).answer == answer
