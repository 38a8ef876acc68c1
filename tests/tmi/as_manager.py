"""A manager's changes, each in a write of its own, as the API makes them."""

from tmi.programs import actions
from tmi.programs.actions import preview
from tmi.settle import settling

__all__ = ["compress", "issue", "preview", "release", "revise"]


def issue(terms, actor, now=None):
    with settling(now) as adl:
        return actions.issue(adl, terms, actor)


def revise(name, terms, actor, now=None):
    with settling(now) as adl:
        return actions.revise(adl, name, terms, actor)


def compress(name, actor, now=None):
    with settling(now) as adl:
        return actions.compress(adl, name, actor)


def release(name, actor, now=None):
    with settling(now) as adl:
        return actions.release(adl, name, actor)
