"""`serve --host`, on machines whose `localhost` differs from this one's."""

import re
import socket
from contextlib import closing, contextmanager
from http.client import HTTPConnection

import pytest

from benchmarks import stack
from tests.support import missing

pytestmark = pytest.mark.services

# Python runs this as it starts. It stands in for the machine's hosts file and network interfaces.
MACHINE = """
import errno, os, socket

resolve, bind = socket.getaddrinfo, socket.socket.bind

def getaddrinfo(host, *args, **kwargs):
    hosts = {addresses!r} if host == "localhost" else [host]
    if not hosts:
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")
    return [found for one in hosts for found in resolve(one, *args, **kwargs)]

def bind_if_present(self, address):
    if address[0] in {absent!r}:
        raise OSError(errno.EADDRNOTAVAIL, os.strerror(errno.EADDRNOTAVAIL))
    bind(self, address)

socket.getaddrinfo, socket.socket.bind = getaddrinfo, bind_if_present
"""


@pytest.fixture(scope="module")
def unstarted():
    with stack.installation() as site:
        yield site


@pytest.fixture
def machine(unstarted, tmp_path):
    """Sets what `localhost` stands for, and which of those addresses the machine lacks."""

    def describe(addresses, absent=()):
        (tmp_path / "sitecustomize.py").write_text(MACHINE.format(addresses=addresses, absent=absent))
        unstarted.environment["PYTHONPATH"] = str(tmp_path)

    yield describe
    unstarted.environment.pop("PYTHONPATH", None)


@pytest.fixture
def serving(unstarted, tmp_path):
    """Gives the host and the port that `serve` prints."""

    @contextmanager
    def serve(host):
        log, command = tmp_path / "web.log", [*stack.GAITWEB, "serve", "--host", host, "--port", "0"]

        def printed():
            return re.search(r"Gaitweb is at http://(\S+):(\d+)/\n", log.read_text())

        server = stack.Process(command, log, {"env": unstarted.environment}, printed)
        try:
            server.start()
            yield printed()[1], int(printed()[2])
        finally:
            server.stop()

    return serve


def health(address, port):
    with closing(HTTPConnection(address, port, timeout=60)) as connection:
        connection.request("GET", "/healthz", headers={"Host": "localhost"})
        return connection.getresponse().status


@pytest.fixture
def ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        missing("needs IPv6 on loopback")


def test_every_address_of_a_name_answers_on_the_printed_port(machine, serving, ipv6):
    machine(["::1", "127.0.0.1", "127.0.0.1"])
    with serving("localhost") as (host, port):
        assert (host, health("::1", port), health("127.0.0.1", port)) == ("localhost", 200, 200)


def test_an_address_that_the_machine_lacks_is_passed_over(machine, serving):
    machine(["::1", "127.0.0.1"], absent=["::1"])
    with serving("localhost") as (_, port):
        assert health("127.0.0.1", port) == 200


@pytest.mark.parametrize("given", ["::1", "[::1]"])
def test_an_ipv6_address_is_printed_in_brackets(serving, ipv6, given):
    with serving(given) as (host, port):
        assert (host, health("::1", port)) == ("[::1]", 200)


@pytest.mark.parametrize("addresses", [[], ["127.0.0.1"]])
def test_a_host_that_is_not_this_machine_is_blamed(unstarted, machine, addresses):
    machine(addresses, absent=addresses)
    (line,) = unstarted.run("serve", "--host", "localhost", "--port", "0").stderr.splitlines()
    assert line.endswith("Choose another with --host.")


def test_a_port_that_is_taken_on_one_address_or_out_of_range_is_blamed(unstarted, machine, ipv6):
    machine(["::1", "127.0.0.1"])
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for port in (taken.getsockname()[1], 70_000):
            (line,) = unstarted.run("serve", "--host", "localhost", "--port", str(port)).stderr.splitlines()
            assert line.endswith("Choose another with --port.")
