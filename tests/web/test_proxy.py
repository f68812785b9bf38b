"""The page in Chromium, behind a proxy or a tunnel on this machine."""

import http.client
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest

PREFIX = "/user/kim/proxy"


@pytest.fixture
def proxy():
    """Return a function from a server to its address behind a proxy that rewrites Host."""
    proxies = []

    def start(server):
        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                headers = dict(self.headers) | {"Host": f"127.0.0.1:{server.port}"}
                with closing(http.client.HTTPConnection("127.0.0.1", server.port)) as link:
                    link.request(self.command, self.path.removeprefix(PREFIX), body, headers)
                    response = link.getresponse()
                    self.send_response_only(response.status)
                    for header in response.getheaders():
                        self.send_header(*header)
                    self.end_headers()
                    self.wfile.write(response.read())

            do_POST = do_GET

        proxies.append(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=proxies[-1].serve_forever, daemon=True).start()
        port, query = proxies[-1].server_port, urlsplit(server.address).query
        return f"http://localhost:{port}{PREFIX}/?{query}"

    yield start
    for one in proxies:
        one.shutdown()
        one.server_close()


def test_a_proxy_must_be_allowed_and_two_servers_on_one_port_keep_their_cookies(
    serve, visit, proxy, truth, tmp_path
):
    closed = serve("--answers", "known.csv")
    first = visit(proxy(closed))
    first.sees("#messages", "--allow-host")
    first.goto("about:blank")
    closed.kill()

    # As on another machine, the second server has the same port.
    flags = "--answers", "known.csv", "--allow-host", "localhost", "--port", closed.port
    server = serve(*flags)
    first.goto(proxy(server))
    node = first.answer("red")
    assert first.url.endswith(f"{PREFIX}/") and server.labels() == {node: "red"}
    first.goto("about:blank")
    server.kill()
    other = serve(*flags, "--journal", "other.jsonl")
    visit(proxy(other), beside=first).question()
    cookies = {f"{cookie['name']}={cookie['value']}" for cookie in first.context.cookies()}
    assert {server.cookie, other.cookie} <= cookies
