"""Rows that are described by a `TypedDict`, and groups that are held by key."""

from typing import NotRequired, TypedDict

from decalf import O, bound, charge, costs


class Post(TypedDict):
    id: int
    title: str
    tags: list[str]
    readers: list[str]


class Draft(TypedDict):
    tags: NotRequired[list[str]]


class Numbered(TypedDict):
    tags: int


@costs(1, "queries")
def fetch(key: int) -> None: ...


@costs(0)
def amend(post: Post) -> None:
    post["tags"].append("new")


@bound(lambda posts: sum(len(post["tags"]) for post in posts))  # true
@bound(lambda posts: sum(len(post["readers"]) for post in posts))  # false
def each_tag(posts: list[Post]) -> None:
    for post in posts:
        for _ in post["tags"]:
            charge()


@bound(lambda posts: len(posts), count="queries")  # true
@bound(1, count="queries")  # false
def each_post(posts: list[Post]) -> None:
    for post in posts:
        if post["id"] > 0 and post["title"].startswith("a"):
            fetch(post["id"] + 1)


@bound(lambda posts: O(len(posts)), count="steps")  # true
@bound(lambda posts: O(1), count="steps")  # false
def greatest_id(posts: list[Post]) -> int:
    best = 0
    for post in posts:
        best = max(best, post["id"])
    return best


@bound(lambda post: len(post["tags"]))  # false, unrefuted
def tags_may_be_readers(post: Post) -> None:
    post["readers"].append("me")
    for _ in post["tags"]:
        charge()


@bound(lambda post, key: len(post["tags"]))  # false, unrefuted
def changed_by_another_key(post: Post, key: str) -> None:
    post[key].append("me")
    for _ in post["tags"]:
        charge()


@bound(lambda post: len(post["tags"]))  # false, unrefuted
def changed_by_a_priced_call(post: Post) -> None:
    amend(post)
    for _ in post["tags"]:
        charge()


@bound(lambda post: len(post["tags"]))  # false
def replaced(post: Post) -> None:
    post["tags"] = [*post["tags"], "new"]
    for _ in post["tags"]:
        charge()


@bound(0)  # false, unrefuted
def may_lack_a_key(draft: Draft) -> None:
    if "tags" not in draft:
        charge()


@bound(0)  # false, unrefuted
def either_record(record: Post | Numbered) -> None:
    if isinstance(record["tags"], int):
        charge()


@bound(lambda groups: sum(len(group) for group in groups.values()))  # true
@bound(lambda groups: sum(len(key) for key in groups))  # false
def in_order_of_key(groups: dict[str, list[int]]) -> None:
    for _, group in sorted(groups.items()):
        for _ in group:
            charge()


@bound(lambda groups: sum(len(group) for group in groups.values()))  # false
def grown_after_listing(groups: dict[str, list[int]]) -> None:
    pairs = list(groups.items())
    for _, group in pairs:
        group.append(0)
    for _, group in pairs:
        for _ in group:
            charge()
