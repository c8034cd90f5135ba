"""The models of HTTP clients, and `measure`, against the real clients and a server of our own."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from tests.models.counting import (
    Use,
    assert_costs,
    load,
    source_of,
    unexpected,
    verdicts_by_function,
)

HEADER = """
    import asyncio
    import urllib.request
    import aiohttp, httpx, requests

    URL = "<url>"
    SHARED = requests.Session()
    SHARED.headers["Accept"] = "text/plain"

    class Api:
        def __init__(self) -> None:
            self.client = httpx.Client(verify=False)

        def call(self, method: str, **options):
            return self.client.request(method, URL, **options).json()
"""
USES = {
    "functions": Use("", "for _ in ids: requests.post(URL, json=ids).raise_for_status()", "n"),
    "redirected": Use("", "return requests.get(URL + 'moved').json()['items']", "1"),
    "in_a_session": Use(
        "",
        """
        with requests.Session() as session:
            session.headers.update({"Accept": "text/plain"})
            for _ in ids:
                session.put(URL)
                session.request("GET", URL)
        """,
        "2 * n",
    ),
    "shared": Use("", "return [SHARED.get(URL).status_code for _ in ids]", "n"),
    "in_a_field": Use("", "api = Api()\nfor key in ids: api.call('PUT', json=key)", "n"),
    "streamed": Use(
        "",
        """
        with httpx.Client(verify=False, follow_redirects=True) as client:
            client.stream("GET", URL)
            with client.stream("GET", URL + "moved") as response:
                return response.read()
        """,
        "1",
    ),
    "gathered": Use(
        "",
        """
        async with httpx.AsyncClient(verify=False) as client:
            await asyncio.gather(*(client.get(URL) for _ in ids))
        """,
        "n",
    ),
    "entered_or_awaited": Use(
        "",
        """
        async with aiohttp.ClientSession() as session:
            for _ in ids:
                async with session.get(URL + "moved") as response:
                    await response.json()
            await (await session.post(URL)).read()
        """,
        "n + 1",
    ),
    "opened": Use(
        "",
        """
        for _ in ids:
            with urllib.request.urlopen(urllib.request.Request(URL + "moved")) as response:
                response.read()
        """,
        "n",
    ),
}


@pytest.fixture
def server(monkeypatch):
    served = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            is_moved, body = self.path == "/moved", b'{"items": []}'
            served.extend([self.path] * (not is_moved))
            self.send_response(302 if is_moved else 200)
            self.send_header("Location", "/")
            self.send_header("Content-Type", "application/json")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        do_POST = do_PUT = do_GET

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}/", served
        running.shutdown()


def test_the_real_clients_send_that_many_and_measure_counts_them(box, server):
    import requests

    url, served = server
    send = requests.Session.send
    real = load(box, source_of(HEADER, USES, "requests").replace("<url>", url))
    for name, use in USES.items():
        assert_costs(use, real[name], tuple, "requests", served)
    assert requests.Session.send is send


def test_the_cost_is_proved_and_one_less_is_refuted(box):
    found = verdicts_by_function(box, source_of(HEADER, USES, "requests"))
    assert len(found) == len(USES) and not unexpected(found, ["proved", "refuted"])
    assert not found["functions"][0]["assumes"]


HIDDEN = """
    import httpx, requests, shop
    from decalf import bound, charge

    class Twice(requests.Session):
        def request(self, method, url, **options):
            super().request(method, url, **options)
            return super().request(method, url, **options)

    class Marking(requests.Session):
        def rebuild_auth(self, *arguments):
            charge()

    def again(response, **options):
        requests.get("x")

    @bound(1, count="requests")
    def overridden(session: requests.Session): session.get("x")

    @bound(0)
    def called_by_the_library(): Marking().get("x")

    @bound(1, count="requests")
    def hooked(): requests.get("x", hooks={"response": again})

    @bound(1, count="requests")
    def hooked_by_a_store(client: httpx.Client):
        client.auth = again
        client.get("x")

    @bound(0, count="requests")
    def handed_on(client: httpx.Client): shop.load(client)

    @bound(1, count="requests")
    def retried():
        try:
            requests.get("x")
        except requests.RequestException:
            requests.get("x")

    @bound(2, count="requests")
    def for_each_item():
        for item in requests.get("x").json():
            requests.get(item)

    @bound(50, count="steps")
    def in_steps(ids: list[int]): requests.post("x", json=ids)
"""


def test_what_may_cost_more_is_not_proved(box):
    found = verdicts_by_function(box, HIDDEN)
    assert [name for name, [claim] in found.items() if claim["verdict"] == "proved"] == []
    assert found["retried"][0]["verdict"] == found["for_each_item"][0]["verdict"] == "refuted"


def test_prices_override_and_other_resources_are_as_without_a_model(box):
    prices = '"requests.get" = 3\n"requests.Session.post" = 5\n"requests.Session.mount" = 0'
    box.write({"pyproject.toml": f"[tool.decalf.costs.requests]\n{prices}\n"})
    source = """
        import requests, shop
        from decalf import bound, charge

        @bound(exactly=9, count="requests")
        def priced(session: requests.Session):
            session.post(requests.get("x").text).json()
            requests.put("x")

        @bound(lambda ids: len(ids))
        def marked(session: requests.Session, ids: list[int], **options):
            session.verify = False
            for key in ids:
                charge()
                session.cookies.clear()
                session.get("x", newer_keyword=key, **options)
            shop.load(session)
    """
    assert not unexpected(verdicts_by_function(box, source), ["proved"])
