"""Writes all the mutants of a Rust file into one text, each behind a run-time switch.

A site is a place that one or more mutants change. There `crate::switch::at(site)` gives 0 for the original
code, or the number of the mutant to run.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import tree_sitter_rust
from tree_sitter import Language, Node, Parser

OPERATIONS = {"binary_expression", "unary_expression"}
FIXED_AT_COMPILE_TIME = {
    "const_item",
    "static_item",
    "range_pattern",
    "negative_literal",
    "array_type",
}


@dataclass
class Mutant:
    """One entry of `cargo mutants --list --json`, with its span in bytes."""

    name: str
    file: str
    genre: str
    start: int
    end: int
    replacement: bytes
    number: int
    site: int | None = None

    @classmethod
    def read(cls, entry: dict[str, Any], source: str, number: int) -> "Mutant":
        lines = source.split("\n")

        def offset(place: dict[str, int]) -> int:
            row = place["line"] - 1
            return len("\n".join([*lines[:row], lines[row][: place["column"] - 1]]).encode())

        start, end = offset(entry["span"]["start"]), offset(entry["span"]["end"])
        return cls(
            entry["name"],
            entry["file"],
            entry["genre"],
            start,
            end,
            entry["replacement"].encode(),
            number,
        )


@dataclass
class Site:
    kind: str
    start: int
    end: int
    mutants: list[Mutant] = field(default_factory=list)


def ancestors(node: Node | None) -> Iterator[Node]:
    while node is not None:
        yield node
        node = node.parent


def locate(root: Node, mutant: Mutant) -> tuple[str, int, int] | None:
    """The kind and span of the mutant's site. None where no switch can stand, as in a constant."""
    around = list(ancestors(root.descendant_for_byte_range(mutant.start, mutant.end)))

    def nearest(*types: str) -> Node:
        return next(node for node in around if node.type in types)

    if any(node.type in FIXED_AT_COMPILE_TIME for node in around):
        return None
    if mutant.genre == "FnValue":
        function = nearest("function_item")
        result, body = function.child_by_field_name("return_type"), function.children[-1]
        is_opaque = result is not None and b"impl " in (result.text or b"")
        return None if is_opaque else ("return", body.start_byte + 1, body.start_byte + 1)
    if mutant.genre == "MatchArm":
        end = nearest("match_arm").children[0].end_byte
        has_wildcard = any(arm.children[0].text == b"_" for arm in nearest("match_block").children if arm.children)
        return ("arm", end, end) if has_wildcard else None
    if mutant.genre == "MatchArmGuard":
        return "expression", mutant.start, mutant.end
    if mutant.genre == "StructField":
        node = nearest("struct_expression")
    else:
        # A new operator may bind differently, so the site is the whole run of operators.
        node = around[1]
        if node.type not in {*OPERATIONS, "compound_assignment_expr"}:
            return None
        if mutant.genre == "UnaryOperator" and not (operand := node.children[1]).type.endswith("_literal"):
            # `-x` is a value even where `x` is a reference, and both sides of a switch need one type.
            mutant.end, mutant.replacement = (
                operand.end_byte,
                b"(%s).clone()" % operand.text,
            )
        while node.parent is not None and node.parent.type in OPERATIONS:
            node = node.parent
    return "expression", node.start_byte, node.end_byte


def find_sites(source: bytes, mutants: list[Mutant]) -> list[Site]:
    """The sites, outer ones first. Each is numbered after its first mutant."""
    root = Parser(Language(tree_sitter_rust.language())).parse(source).root_node
    sites: dict[tuple[str, int, int], Site] = {}
    for mutant in mutants:
        if place := locate(root, mutant):
            site = sites.setdefault(place, Site(*place))
            site.mutants.append(mutant)
            mutant.site = site.mutants[0].number
    return sorted(sites.values(), key=lambda site: (site.start, -site.end))


def weave(source: bytes, sites: list[Site], dropped: set[str]) -> tuple[bytes, list[tuple[range, Mutant]]]:
    """The text with every mutant that is not dropped, and the bytes that each takes up in it."""
    text, places, waiting = bytearray(), [], sites[::-1]

    def copy(start: int, end: int) -> None:
        while waiting and waiting[-1].start < end:
            site = waiting.pop()
            text.extend(source[start : site.start])
            switch(site)
            start = site.end
        text.extend(source[start:end])

    def switch(site: Site) -> None:
        live = [mutant for mutant in site.mutants if mutant.name not in dropped]
        choice = b"crate::switch::at(%d)" % site.mutants[0].number
        is_wrapped = site.kind == "expression" and bool(live)
        text.extend(b"(match %s { 0 => " % choice if is_wrapped else b"")
        copy(site.start, site.end)
        for mutant in live:
            start = len(text)
            if site.kind == "return":
                text.extend(b" if %s == %d { return %s; }" % (choice, mutant.number, mutant.replacement))
            elif site.kind == "arm":
                text.extend(b" if %s == 0" % choice)
            else:
                changed = source[site.start : mutant.start] + mutant.replacement + source[mutant.end : site.end]
                text.extend(b", %d => %s" % (mutant.number, changed))
            places.append((range(start, len(text)), mutant))
        text.extend(b", _ => unreachable!() })" if is_wrapped else b"")

    copy(0, len(source))
    return bytes(text), places
