"""What only Python can write."""

import json
import types

import pytest
from cdktf import App, Aspects, IAspect, TerraformStack, TerraformVariable
from cdktf import Testing as Cdktf
from cdktf_alicloud_datahub_access import (
    AlicloudProvider,
    Conditions,
    DataHubDefaults,
    DataHubDeny,
    DataHubPolicy,
    DataHubReview,
    Group,
    IPrincipal,
    ITopic,
    NetworkConditions,
    Operation,
    Principal,
    Project,
    PubSubGrant,
    Role,
    StackAccess,
    Subscription,
    Topic,
    Trust,
    User,
)
from jsii import implements

ALICE = Principal.user('alice')
ORDERS = {'project': 'shop', 'topics': ['orders']}
READ_ORDERS = {'operation': Operation.OP_GET_RECORDS, 'project': 'shop', 'topic': 'orders'}
OFFICE = ['192.0.2.0/24']


@pytest.fixture
def stack(tmp_path):
    made = TerraformStack(App(outdir=str(tmp_path)), 'shop')
    AlicloudProvider(made, 'alicloud', region='cn-hangzhou')
    PubSubGrant(made, 'orders', principals=[ALICE], **ORDERS)
    return made


def deny(stack, unless):
    DataHubDeny(stack, 'deny', principals=[ALICE], operations=[Operation.OP_GET_RECORDS], unless=unless, **ORDERS)


def resources_of(stack):
    return json.loads(Cdktf.synth(stack, True))['resource']


@pytest.mark.parametrize('form', [Conditions, dict])
@pytest.mark.parametrize(
    ('prop', 'value'), [('require_mfa', True), ('require_mfa', False), ('not_after', '2031-01-01T00:00:00Z')]
)
def test_a_deny_refuses_a_condition_that_it_would_not_keep(stack, form, prop, value):
    with pytest.raises(TypeError, match=f'^shop/deny: unless.{prop} is not a prop here. Remove it, or use'):
        deny(stack, form(source_ips=OFFICE, **{prop: value}))
    assert stack.node.try_find_child('deny') is None


def test_so_does_a_deny_method_of_a_made_or_an_existing_topic(stack):
    shop = Project.from_name(stack, 'project', 'shop')
    for topic in [Topic(stack, 'cards', project=shop, name='cards'), Topic.from_name(stack, 'old', shop, 'old')]:
        with pytest.raises(TypeError, match=f'^{topic.node.path}: deny_subscribe: unless.require_mfa is not'):
            topic.deny_subscribe(ALICE, unless=Conditions(source_ips=OFFICE, require_mfa=True))


@pytest.mark.parametrize('limit', ['external_id', 'user', 'role'])
def test_a_limit_of_a_trust_that_is_none_does_not_trust_the_whole_account(stack, limit):
    with pytest.raises(TypeError, match=f'^Trust.account: {limit} is None, which would widen the trust'):
        Role(stack, 'partner', name='partner', assumed_by=[Trust.account('1234567890123456', **{limit: None})])


@pytest.mark.parametrize('form', [NetworkConditions, Conditions, dict, lambda **props: types.MappingProxyType(props)])
def test_a_deny_spares_the_office_in_each_form_of_its_exception(stack, form):
    deny(stack, form(source_ips=OFFICE))
    access = StackAccess.of(stack)
    access.assert_can(ALICE, source_ip='192.0.2.7', **READ_ORDERS)
    access.assert_cannot(ALICE, source_ip='198.51.100.7', **READ_ORDERS)


def test_a_dict_takes_only_the_names_of_python(stack):
    with pytest.raises(TypeError, match=r'unless\.sourceIps is not a prop here.*source_ips'):
        deny(stack, {'sourceIps': OFFICE})


def test_a_misspelt_key_of_a_dict_in_a_list_is_refused(stack):
    expected = {'operations': [Operation.PUT_RECORDS], 'regoin': 'cn-beijing', **ORDERS}
    with pytest.raises(TypeError, match=r'^StackAccess.assert_can_only: expected\[0\].regoin is not a prop here'):
        StackAccess.of(stack).assert_can_only(ALICE, [expected])


@pytest.mark.parametrize(
    ('value', 'error'),
    [
        (None, 'vars.limits is None'),
        ({'shards': None}, 'vars.limits.shards is None'),
        ([None], r'vars.limits\[0\] is None'),
        (2**53 + 1, 'vars.limits is an integer that JavaScript would round'),
        (float('nan'), 'vars.limits is not a finite number'),
    ],
)
def test_a_value_that_would_not_arrive_as_it_is_is_refused(stack, value, error):
    TerraformVariable(stack, 'limits')
    with pytest.raises(TypeError, match=error):
        DataHubReview.set(stack, vars={'limits': value})
    with pytest.raises(TypeError, match=error):
        StackAccess.of(stack, vars={'limits': value})


def test_text_is_no_list_of_letters(stack):
    with pytest.raises(TypeError, match=r'^shop/cards: topics is text, and not a list'):
        PubSubGrant(stack, 'cards', principals=[ALICE], project='shop', topics='cards')


def test_an_empty_list_is_not_taken_for_no_conditions(stack):
    with pytest.raises(TypeError, match='conditions must be'):
        PubSubGrant(stack, 'cards', principals=[ALICE], conditions=[], **ORDERS)


def test_a_tuple_is_a_list(stack):
    PubSubGrant(stack, 'cards', principals=(ALICE,), project='shop', topics=('cards',))
    StackAccess.of(stack).assert_can(ALICE, **{**READ_ORDERS, 'topic': 'cards'})


def test_a_whole_float_is_a_count(stack):
    DataHubDefaults.set(stack, quotas={'attached_elsewhere': [{'principal': ALICE, 'count': 10.0}]})
    with pytest.raises(RuntimeError, match='10'):
        resources_of(stack)


def test_a_subclass_of_a_grant_is_checked_too(stack):
    class OfficeOnly(DataHubDeny):
        def __init__(self, scope, name, **unless):
            operations = [Operation.OP_GET_RECORDS]
            super().__init__(scope, name, principals=[ALICE], operations=operations, unless=unless, **ORDERS)

    with pytest.raises(TypeError, match=r'unless\.require_mfa is not a prop here'):
        OfficeOnly(stack, 'deny', source_ips=OFFICE, require_mfa=True)
    OfficeOnly(stack, 'deny', source_ips=OFFICE)
    StackAccess.of(stack).assert_cannot(ALICE, source_ip='198.51.100.7', **READ_ORDERS)


@implements(IPrincipal)
class OwnPrincipal:
    def __init__(self, kind, name):
        self._kind, self._name = kind, name

    @property
    def kind(self):
        return self._kind

    @property
    def name(self):
        return self._name


def test_a_principal_of_your_own_class_is_checked_like_ours(stack):
    PubSubGrant(stack, 'bob', principals=[OwnPrincipal('user', 'bob')], **ORDERS)
    StackAccess.of(stack).assert_can(Principal.user('bob'), **READ_ORDERS)
    with pytest.raises(RuntimeError, match='is not a principal'):
        PubSubGrant(stack, 'root', principals=[OwnPrincipal('account', 'root')], **ORDERS)
    with pytest.raises(RuntimeError, match='is not a RAM user name'):
        PubSubGrant(stack, 'all', principals=[OwnPrincipal('user', '*')], **ORDERS)


def test_a_topic_of_your_own_class_is_refused(stack):
    @implements(ITopic)
    class OwnTopic:
        pass

    with pytest.raises(RuntimeError, match='is not a Topic'):
        Subscription(stack, 'invoices', topic=OwnTopic(), name='invoices')


def test_a_subclass_of_a_user_is_a_user(stack):
    class Employee(User):
        def __init__(self, scope, name):
            super().__init__(scope, name, name=name)

    bob = Employee(stack, 'bob')
    analysts = Group(stack, 'analysts', name='analysts', members=[bob])
    PubSubGrant(stack, 'analysts-read', principals=[analysts], **ORDERS)
    StackAccess.of(stack).assert_can(bob, **READ_ORDERS)


@implements(IAspect)
class AddTags:
    def __init__(self, tags):
        self.tags = tags
        self.tagged = []

    def visit(self, node):
        if hasattr(node, 'tags_input'):
            node.tags = {**(node.tags_input or {}), **self.tags}
            self.tagged.append(node)


def test_an_aspect_reads_and_adds_to_the_tags_of_a_policy(stack):
    DataHubDefaults.set(stack, tags={'env': 'prod'})
    aspect = AddTags({'team': 'shop'})
    Aspects.of(stack).add(aspect)
    [policy] = resources_of(stack)['alicloud_ram_policy'].values()
    assert policy['tags'] == {'env': 'prod', 'team': 'shop'}
    assert [isinstance(node, DataHubPolicy) for node in aspect.tagged] == [True]


def test_an_aspect_cannot_add_a_tag_that_the_provider_drops(stack):
    Aspects.of(stack).add(AddTags({'acs:team': 'shop'}))
    with pytest.raises(RuntimeError, match='starts with "acs:"'):
        resources_of(stack)


def test_with_files_and_its_released_name_add_up(stack, tmp_path):
    missing = [str(tmp_path / 'missing.json')]
    with pytest.raises(RuntimeError, match=r'withFiles\[0\] .* cannot be read'):
        StackAccess.of(stack, with_files=missing, with_=[])
    with pytest.raises(RuntimeError, match=r'with\[0\] .* cannot be read'):
        StackAccess.of(stack, with_files=[], with_=missing)


def test_a_failed_assertion_names_the_grant(stack):
    with pytest.raises(RuntimeError, match='shop/orders'):
        StackAccess.of(stack).assert_cannot(ALICE, **READ_ORDERS)
