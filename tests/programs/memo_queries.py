"""A cache in front of a query: one query for each distinct key."""

from dataclasses import dataclass
from functools import cache, lru_cache

from decalf import bound, costs, requires


@dataclass
class Post:
    author: int
    editor: int


@costs(1, "queries")
def fetch(ident: int) -> str:
    return str(ident)


@cache
def fetch_once(ident: int) -> str:
    return fetch(ident)


@lru_cache(maxsize=1)
def fetch_unless_last(ident: int) -> str:
    return fetch(ident)


@bound(lambda ids: len(set(ids)), count="queries")  # true
@bound(lambda ids: len(ids), count="queries")  # true
@bound(lambda ids: len(set(ids)) - 1, count="queries")  # false
def with_a_dict(ids: list[int]) -> list[str]:
    known: dict[int, str] = {}
    for ident in ids:
        if ident not in known:
            known[ident] = fetch(ident)
    return [known[ident] for ident in ids]


@bound(lambda ids: len(set(ids)), count="queries")  # true
def with_the_decorator(ids: list[int]) -> list[str]:
    return [fetch_once(ident) for ident in ids]


@bound(lambda ids: len(set(ids)), count="queries")  # false
def with_a_small_cache(ids: list[int]) -> list[str]:
    return [fetch_unless_last(ident) for ident in ids]


@bound(lambda ids: len(set(ids)), count="queries")  # true
def over_the_set(ids: list[int]) -> dict[int, str]:
    return {ident: fetch(ident) for ident in set(ids)}


@bound(lambda ids: len(set(ids)), count="queries")  # false
def always_fetches_the_default(ids: list[int]) -> None:
    known: dict[int, str] = {}
    for ident in ids:
        known.setdefault(ident, fetch(ident))


@bound(lambda posts: len({post.author for post in posts}), count="queries")  # true
@bound(lambda posts: len({post.editor for post in posts}), count="queries")  # false
def by_author(posts: list[Post]) -> list[str]:
    known: dict[int, str] = {}
    names = []
    for post in posts:
        name = known.get(post.author)
        if name is None:
            name = known[post.author] = fetch(post.author)
        names.append(name)
    return names


@bound(lambda ids: len(set(ids)), count="queries")  # false
def evicts(ids: list[int]) -> None:
    known: dict[int, str] = {}
    for ident in ids:
        if ident not in known:
            known.clear()
            known[ident] = fetch(ident)


@bound(lambda shards: shards, count="queries")  # true
@bound(lambda shards: shards - 1, count="queries")  # false
@requires(lambda shards: shards > 0)
def by_shard(ids: list[int], shards: int) -> None:
    known: dict[int, str] = {}
    for ident in ids:
        shard = ident % shards
        if shard not in known:
            known[shard] = fetch(shard)


@costs(1, "queries")
def load(name: str) -> str:
    return name


@bound(lambda deps: len(deps), count="queries")  # true
def load_each_once(deps: dict[str, list[str]], root: str) -> None:
    seen: set[str] = set()
    stack = [root]
    while stack:
        name = stack.pop()
        if name in seen or name not in deps:
            continue
        seen.add(name)
        load(name)
        stack.extend(deps[name])
