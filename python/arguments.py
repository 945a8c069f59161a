"""Refuses the arguments that jsii would change on their way to JavaScript, where all the other checks are.

jsii drops a field that the declared struct lacks, and a `None` in a dict, and it rounds a large integer. So
`unless=Conditions(source_ips=..., require_mfa=True)` would give a weaker Deny, with no error.
"""

import collections.abc
import functools
import inspect
import math
import typing
from collections.abc import Callable, Mapping
from typing import Any

LARGEST_EXACT_INTEGER = 2**53 - 1
# TypeScript refuses an option of these that is named and has no value, as from an environment variable that is not
# set. jsii would pass it on as left out, which trusts more callers.
TAKE_NO_NONE = {'Trust.account'}


class ArgumentError(TypeError):
    """A mistake in one argument. It shows no value, because the value may be a secret."""


@functools.cache
def types_of(function: Callable[..., Any]) -> dict[str, Any]:
    return typing.get_type_hints(function)


def is_struct(declared: Any) -> bool:
    return isinstance(declared, type) and hasattr(declared, '__jsii_name_mapping__')


def checked_struct(name: str, value: Any, struct: type) -> Any:
    known = struct.__jsii_name_mapping__
    if isinstance(value, struct):
        given = {field: getattr(value, field) for field in value.__jsii_name_mapping__}
    else:
        given = value
    for field in given:
        if field not in known and given[field] is not None:
            raise ArgumentError(f'{name}.{field} is not a prop here. Remove it, or use one of {", ".join(known)}.')
    types = types_of(struct.__init__)
    return struct(
        **{field: checked(f'{name}.{field}', given[field], types[field]) for field in known if field in given}
    )


def checked_element(name: str, value: Any, declared: Any) -> Any:
    if value is None:
        raise ArgumentError(f'{name} is None, which cannot be passed to JavaScript. Leave it out.')
    return checked(name, value, declared)


def checked(name: str, value: Any, declared: Any) -> Any:
    """The value in a form that arrives whole: a struct for a dict that stands for one, a list for a tuple."""
    if isinstance(value, float) and not math.isfinite(value):
        raise ArgumentError(f'{name} is not a finite number. Pass one.')
    if isinstance(value, int) and abs(value) > LARGEST_EXACT_INTEGER:
        raise ArgumentError(f'{name} is an integer that JavaScript would round. Pass it as text.')

    for choice in typing.get_args(declared) if typing.get_origin(declared) is typing.Union else [declared]:
        container = typing.get_origin(choice)
        element = Any if container is None else typing.get_args(choice)[-1]
        if is_struct(choice) and isinstance(value, (choice, Mapping)):
            return checked_struct(name, value, choice)
        if (choice is Any or container is collections.abc.Mapping) and isinstance(value, Mapping):
            return {key: checked_element(f'{name}.{key}', one, element) for key, one in value.items()}
        if (choice is Any or container is collections.abc.Sequence) and isinstance(value, (list, tuple)):
            return [checked_element(f'{name}[{index}]', one, element) for index, one in enumerate(value)]
        # To Python's type checks, text is a sequence of texts.
        if container is collections.abc.Sequence and isinstance(value, str):
            raise ArgumentError(f'{name} is text, and not a list. Put it in [ ].')
    return value


def place_of(function: Callable[..., Any], arguments: dict[str, Any]) -> str:
    """The path of the construct that is being made or called, or else the name of the method."""
    if 'id' in arguments and hasattr(arguments.get('scope'), 'node'):
        return f'{arguments["scope"].node.path}/{arguments["id"]}'
    if function.__name__ != '__init__' and hasattr(arguments.get('self'), 'node'):
        return f'{arguments["self"].node.path}: {function.__name__}'
    return function.__qualname__.removesuffix('.__init__')


def with_checks(function: Callable[..., Any]) -> Callable[..., Any]:
    signature = functools.cache(lambda: inspect.signature(function))

    @functools.wraps(function)
    def call(*positional: Any, **named: Any) -> Any:
        try:
            bound = signature().bind(*positional, **named)
        except TypeError as error:
            raise TypeError(f'{function.__qualname__}: {error}') from None
        try:
            for name, value in bound.arguments.items():
                if value is None and function.__qualname__ in TAKE_NO_NONE:
                    fix = 'Give it a value, or leave it out.'
                    raise ArgumentError(f'{name} is None, which would widen the trust. {fix}')
                bound.arguments[name] = checked(name, value, types_of(function).get(name))
        except ArgumentError as error:
            raise TypeError(f'{place_of(function, bound.arguments)}: {error}') from None
        return function(*bound.args, **bound.kwargs)

    return call


def check_arguments_in(module: dict[str, Any]) -> None:
    """Adds the checks to each constructor, method and setter of the classes that jsii has generated."""
    for owner in module.values():
        is_own = isinstance(owner, type) and owner.__module__ == module['__name__']
        # A struct is checked where it is passed, since only there do we know which struct is declared.
        if not is_own or is_struct(owner):
            continue
        for name, member in list(vars(owner).items()):
            if isinstance(member, property) and member.fset:
                setattr(owner, name, member.setter(with_checks(member.fset)))
            elif isinstance(member, classmethod) and hasattr(member, '__jsii_name__'):
                static = classmethod(with_checks(member.__func__))
                static.__jsii_name__ = member.__jsii_name__
                setattr(owner, name, static)
            elif inspect.isfunction(member) and (name == '__init__' or hasattr(member, '__jsii_name__')):
                setattr(owner, name, with_checks(member))
