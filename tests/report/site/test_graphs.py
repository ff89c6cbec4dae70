import random
from dataclasses import replace
from itertools import combinations, pairwise

import pytest

from verify.report.site.graphs import Dependencies
from verify.report.site.layers import lay_out
from verify.report.site.pages import slug


def edges_of(page):
    return set(zip(page.values("data-from"), page.values("data-to"), strict=True))


def slugs(*edges):
    return {(slug(source), slug(target)) for source, target in edges}


def test_the_overview_goes_through_parts_and_drops_implied_edges(sample):
    assert edges_of(sample["index.html"]) == slugs(
        ("lem:base", "lem:middle"), ("lem:middle", "thm:top"), ("thm:top", '../<b>odd"')
    )


def test_a_claim_shows_all_its_neighbours(sample):
    assert edges_of(sample["thm:top"]) == slugs(
        ("lem:base", "thm:top"), ("lem:middle", "thm:top"), ("thm:top", '../<b>odd"')
    )


def test_a_node_is_a_link_with_a_symbol(sample):
    nodes = [(tag, each) for tag, each in sample["index.html"].elements if "data-id" in each]
    assert [(tag, each["href"]) for tag, each in nodes] == [
        ("a", f"claims/{each['data-id']}.html") for _, each in nodes
    ]
    assert len(nodes) == 4
    assert "<b>✓ Theorem 3</b>" in sample["index.html"].source


def test_statements_that_use_each_others_parts_keep_both_edges(report):
    graph = Dependencies(report)
    graph.uses["lem:base"] = ["lem:middle"]
    assert {("lem:base", "lem:middle"), ("lem:middle", "lem:base")} <= set(graph.between_statements()[1])
    assert len(graph.overview()[0].boxes) == 4


def test_without_numbers_every_statement_is_drawn(report):
    entries = tuple(replace(entry, claim=replace(entry.claim, number="")) for entry in report.entries)
    shown, _ = Dependencies(replace(report, entries=entries)).between_statements()
    assert shown == [entry.claim.id for entry in entries if not entry.parent]


@pytest.mark.parametrize("seed", range(6))
def test_nodes_never_overlap_and_edges_pass_between_them(seed):
    rng, cyclic = random.Random(seed), seed % 2
    nodes = [f"n{k}" for k in range(20)]
    edges = [
        pair[:: rng.choice([1, -1]) if cyclic else 1] for pair in rng.sample([*combinations(nodes, 2)], 30)
    ]
    layout = lay_out(nodes, edges, size=100, lane=10, most=4)
    spots = list(layout.spots.values())
    assert all(a[0] != b[0] or abs(a[1] - b[1]) > 99.9 for a, b in combinations(spots, 2))
    assert all(49.9 < position < layout.breadth - 49.9 for _, position in spots)
    assert all(sum(layer == k for layer, _ in spots) <= 4 for k in range(layout.depth))
    for source, target in edges:
        route = layout.routes[source, target]
        assert (route[0], route[-1]) == (layout.spots[source], layout.spots[target])
        assert {b[0] - a[0] for a, b in pairwise(route)} in ([{1}, {-1}] if cyclic else [{1}])
        assert all(a[0] != b[0] or abs(a[1] - b[1]) > 54.9 for a in route[1:-1] for b in spots)


def test_a_needless_crossing_is_undone():
    spots = lay_out(list("abcd"), [("a", "d"), ("b", "c")], size=100, lane=10, most=4).spots
    assert (spots["a"] < spots["b"]) == (spots["d"] < spots["c"])
