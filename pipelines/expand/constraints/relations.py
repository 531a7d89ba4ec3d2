"""Limits that tie technologies or periods together: on resources, shares, growth, new capacity and capacity factors.

Each is a weighted sum. Its terms are gathered along a path through the tree, and it is imposed in its last period.
"""

from collections import defaultdict

from pipelines.expand.programme import MILLION, MW, TWH, Operation, Programme, Stage, Sum, times
from pipelines.expand.system import Term, place_of


def add(lp: Programme, stage: Stage) -> None:
    operations = defaultdict(list)
    for operation in stage.operations:
        operations[place_of(operation.process.asset), operation.process.technology].append(operation)
    for relation in lp.system.relations:
        unit = MILLION if any(term.measure == "output" for term in relation.terms) else MW
        terms = list(stage.carried.pop(relation, []))
        for term in (term for term in relation.terms if term.period == stage.period):
            for operation in operations[term.region, term.technology]:
                terms += times(term.weight / unit, _measured(lp, stage, operation, term))
        last = max(term.period for term in relation.terms)
        if last == stage.period:
            lp.rule(terms, *(None if bound is None else bound / unit for bound in (relation.least, relation.most)))
        elif last > stage.period:
            stage.carried[relation] = terms


def _measured(lp: Programme, stage: Stage, operation: Operation, term: Term) -> Sum:
    """What a term counts of one pool, in MWh a year or in MW."""
    members = [process for process in operation.pool.members if term.vintage in (None, process.vintage)]
    if term.measure == "capacity":
        return times(MW, lp.size(stage, *members))
    if term.measure == "new_capacity":
        new = [p for p in members if p.vintage == stage.period and p.existing_mw is None and p in stage.standing]
        return times(MW, [stage.standing[process] for process in new])
    output = []
    for route, flows in zip(operation.process.routes, operation.flows, strict=True):
        if members and term.output in (None, route.output):
            output += [(lp.shares[i], flows[i]) for i in lp.days[term.season]] if term.season else lp.mean(flows)
    return times(TWH * MILLION, output)
