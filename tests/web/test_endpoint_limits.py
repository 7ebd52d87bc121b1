"""What becomes of a query that costs too much, and of the processes that run queries."""

import os
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection
from threading import Thread
from types import SimpleNamespace
from urllib.parse import urlencode, urlsplit

import httpx
import psutil
import pytest
import uvicorn
from starlette.applications import Starlette

import crmweave
from archives import BASE, EXAMPLE
from crmweave.api.loading import catalogue_of
from crmweave.web.endpoint import Endpoint
from crmweave.web.endpoint.limits import Limits
from crmweave.web.links import ServedLinks

CROSS = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
RUNAWAY = f"SELECT (COUNT(*) AS ?n) {CROSS}"


@pytest.fixture
def endpoint():
    """`endpoint(seconds, **limits)` serves the example archive with limits that a test can reach quickly."""
    with ExitStack() as stack:

        def start(seconds=60, **limits):
            state = SimpleNamespace(catalogue=catalogue_of(EXAMPLE, BASE, None, False))
            state.endpoint = Endpoint(lambda: state.catalogue, None, ServedLinks(BASE), Limits(seconds, **limits))
            listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
            server = uvicorn.Server(uvicorn.Config(Starlette(routes=state.endpoint.routes), log_config=None))
            thread = Thread(target=server.run, args=[[listener]])
            thread.start()
            stack.callback(thread.join)
            stack.callback(setattr, server, "should_exit", True)
            stack.callback(state.endpoint.close)
            state.url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
            state.ask = lambda sparql: ask(state.url, sparql)
            return state

        yield start


def ask(url, sparql):
    data = {"query": sparql, "format": "csv"}
    return httpx.post(url + "sparql", data=data, timeout=120, trust_env=False, verify=False)


def workers(pid=None):
    found = []
    for child in psutil.Process(pid or os.getpid()).children():
        with suppress(psutil.Error):
            found += [child] if child.cmdline()[-1:] == ["crmweave.web.endpoint"] else []
    return found


def until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("It never happened.")


def run_away(pool, url, pid=None):
    """The pending response, and the worker once it is deep in the query."""
    ask(url, "ASK {}")
    [worker] = workers(pid)
    idle = worker.cpu_times().user
    pending = pool.submit(ask, url, RUNAWAY)
    until(lambda: worker.cpu_times().user > idle + 0.1)
    return pending, worker


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_worker_starts_with_the_first_query_serves_the_next_and_ends_on_close(endpoint):
    served = endpoint()
    assert workers() == []
    served.ask("ASK {}")
    [worker] = workers()
    assert (served.ask("nonsense").status_code, served.ask("ASK {}").text, workers()) == (400, "true\r\n", [worker])
    served.endpoint.close()
    assert ended(worker)


def test_a_runaway_is_killed_at_its_time_limit(endpoint):
    served = endpoint(seconds=2)
    response = served.ask(RUNAWAY)
    assert (response.status_code, workers()) == (504, [])
    assert response.text.startswith("The query was stopped after 2 s.")
    assert served.ask("ASK {}").text == "true\r\n"


def test_others_are_served_beside_a_runaway_and_its_workers_death_is_an_error_response(serve):
    site = serve(EXAMPLE)
    with ThreadPoolExecutor() as pool:
        pending, worker = run_away(pool, site.url, site.process.pid)
        assert (site.client.get("/").status_code, ask(site.url, "ASK {}").text) == (200, "true\r\n")
        assert not pending.done()
        worker.kill()
        assert pending.result().status_code == 500
        assert pending.result().text == "The query ended the process that ran it. Make it shorter or simpler.\n"
    assert ask(site.url, "ASK {}").text == "true\r\n"


def test_stopping_the_server_during_a_query_is_no_error(serve):
    site = serve(EXAMPLE)
    with ThreadPoolExecutor() as pool:
        _, worker = run_away(pool, site.url, site.process.pid)
        site.process.terminate()
        assert site.process.wait(60) == 0
    assert ended(worker)
    assert "Error" not in site.log.read_text()


def test_a_worker_that_died_while_idle_is_replaced(endpoint):
    served = endpoint()
    served.ask("ASK {}")
    [worker] = workers()
    worker.kill()
    until(lambda: ended(worker) and worker.num_threads() == 1)
    assert served.ask("ASK {}").text == "true\r\n"


def test_a_query_is_stopped_when_its_client_leaves(endpoint):
    served = endpoint(seconds=600)
    served.ask("ASK {}")
    [worker] = workers()
    idle = worker.cpu_times().user
    with closing(HTTPConnection(urlsplit(served.url).netloc)) as client:
        client.request("GET", "/sparql?" + urlencode({"query": RUNAWAY}))
        until(lambda: worker.cpu_times().user > idle + 0.1)
    until(lambda: ended(worker))


def test_a_full_queue_says_to_try_again(endpoint):
    served = endpoint(workers=1, waiting=0)
    with ThreadPoolExecutor() as pool:
        _, worker = run_away(pool, served.url)
        response = served.ask("ASK {}")
        worker.kill()
    assert (response.status_code, response.headers["retry-after"]) == (503, "5")


def test_waiting_queries_each_get_their_own_answer(endpoint):
    served = endpoint(workers=2)
    with ThreadPoolExecutor(10) as pool:
        answers = list(pool.map(lambda n: served.ask(f"SELECT ({n} AS ?n) {{}}").text, range(20)))
    assert answers == [f"n\r\n{n}\r\n" for n in range(20)]
    assert len(workers()) <= 2


def test_a_query_that_needs_too_much_memory_is_stopped(endpoint):
    response = endpoint(memory_bytes=150_000_000).ask(f"SELECT * {CROSS} ORDER BY ?a")
    assert (response.status_code, workers()) == (422, [])
    assert response.text.startswith("The query needs more than 150 MB of memory.")


@pytest.mark.parametrize(("form", "noun"), [("SELECT *", "rows"), ("CONSTRUCT WHERE", "triples")])
def test_an_answer_is_whole_or_refused(endpoint, form, noun):
    served = endpoint(rows=5, result_bytes=10_000)
    labels = f"{form} {{ ?s rdf:type ?o }} LIMIT"
    assert len(served.ask(f"{labels} 5").text.splitlines()) == 1 + 5
    response = served.ask(f"{labels} 6")
    assert (response.status_code, response.text.split(".")[0]) == (422, f"The answer has more than 5 {noun}")


@pytest.mark.parametrize("form", ["SELECT *", "CONSTRUCT { [] ?b ?c }"])
def test_an_endless_answer_is_refused_by_its_size(endpoint, form):
    response = endpoint(result_bytes=100_000).ask(f"{form} {CROSS}")
    assert response.status_code == 422
    assert response.text.startswith("The answer is larger than 0.1 MB.")


@pytest.mark.parametrize("opened", [lambda folder: folder, lambda folder: crmweave.load(folder, base=BASE)])
def test_queries_follow_the_current_catalogue_on_disk_or_in_memory(endpoint, archive, opened):
    served = endpoint()
    sparql = "SELECT ?name { item:new rdfs:label ?name }"
    assert served.ask(sparql).text == "name\r\n"
    [old] = workers()
    served.catalogue = catalogue_of(opened(archive("Identifier,Title\nnew,New")), BASE, None, False)
    assert served.ask(sparql).text == "name\r\nNew\r\n"
    assert ended(old)


def test_a_worker_answers_alike_after_it_has_opened_the_store_again(endpoint):
    served, sparql = endpoint(), "SELECT ?name { item:charles-darwin rdfs:label ?name }"
    first, [worker] = served.ask(sparql).text, workers()
    assert "Charles Darwin" in first
    assert {served.ask(sparql).text for _ in range(101)} == {first}
    assert workers() == [worker]


def test_a_script_without_a_main_guard_has_workers_that_do_not_outlive_it(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(f"import crmweave\nopen('runs', 'a').write('x')\ncrmweave.serve({str(EXAMPLE)!r}, port=0)\n")
    with (
        subprocess.Popen([sys.executable, script], cwd=tmp_path, stdout=subprocess.DEVNULL) as server,
        ThreadPoolExecutor() as pool,
    ):
        try:
            listening = lambda: [c for c in psutil.Process(server.pid).net_connections() if c.status == "LISTEN"]  # noqa: E731
            until(listening)
            _, worker = run_away(pool, f"http://127.0.0.1:{listening()[0].laddr.port}/", server.pid)
        finally:
            server.kill()
    until(lambda: ended(worker))
    assert (tmp_path / "runs").read_text() == "x"
