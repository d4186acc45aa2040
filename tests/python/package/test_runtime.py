"""The package among threads, processes and tools."""

import doctest
import inspect
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import moxml
import pytest
import support
from support import ROOT

COMMAND = Path(sys.executable).with_name("moxml")
on_unix = pytest.mark.skipif(os.name != "posix", reason="it needs pipes, signals or fork")


@on_unix
def test_the_gil_is_released():
    # The call ends only if this interpreter can answer it meanwhile.
    script = """
import moxml, os, threading
os.mkfifo("gate")
threading.Timer(0.3, lambda: open("gate", "w").close()).start()
moxml.transform("fixtures/Plant/Decay.mo", ["cat", "gate", "-"])
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


def test_threads_share_a_library(plant):
    def work(number):
        copy = plant["Plant.Decay"].copy(f"Decay{number}").bind(k=number)
        copy.rename(f"Fading{number}")
        return copy.hook("k").value, plant.check()

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, range(24))) == [(number, []) for number in range(24)]


def test_deep_nesting_fits_a_thread_with_a_small_stack():
    text = f"model A Real x = {'(' * 490}1{')' * 490}; end A;"
    usual = threading.stack_size(128 * 1024)
    try:
        with ThreadPoolExecutor(1) as pool:
            copied = pool.submit(lambda: moxml.load().add(text).copy("B").to_xml()).result()
    finally:
        threading.stack_size(usual)
    assert moxml.to_modelica(copied).count("(") == 490


@on_unix
@pytest.mark.filterwarnings("ignore:.*multi-threaded")
def test_it_works_after_a_fork():
    expected = moxml.find("fixtures/Plant")
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(moxml.find, ["fixtures/Plant"] * 2).get(120) == [expected] * 2


@pytest.mark.parametrize("program", [[COMMAND], [sys.executable, "-m", "moxml"]])
@pytest.mark.parametrize(
    "arguments", [["--version"], ["fmt", "-"], ["check", "-"], ["to-xml", "nowhere"], ["--oops"]]
)
def test_the_command_is_the_same(program, arguments):
    text = b"model A Real x = y; end A;"
    ours = subprocess.run([*program, *arguments], input=text, capture_output=True, check=False)
    binary = support.run(*arguments, stdin=text)
    assert (ours.returncode, ours.stdout) == (binary.returncode, binary.stdout)
    assert ours.stderr == binary.stderr


@on_unix
def test_ctrl_c_ends_the_command():
    with subprocess.Popen(
        [COMMAND, "serve", "fixtures/Plant", "--port", "0"],
        stdout=subprocess.PIPE,
        # A shell ignores the signal for what it starts in the background.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    ) as server:
        try:
            assert server.stdout.readline().startswith(b"http")
            server.send_signal(signal.SIGINT)
            assert server.wait(60) == -signal.SIGINT
        finally:
            server.kill()


def test_the_stubs_agree_with_the_module():
    subprocess.run([sys.executable, "-m", "mypy.stubtest", "moxml"], check=True)


def test_everything_public_has_a_docstring():
    public = [getattr(moxml, name) for name in moxml.__all__ if name != "Value"]
    members = [
        member
        for owner in filter(inspect.isclass, public)
        for name, member in vars(owner).items()
        if not name.startswith("_") and (callable(member) or isinstance(member, property))
    ]
    assert [it for it in public + members if not it.__doc__] == []


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_a_page(page):
    text = (ROOT / page).read_text().replace("\n```", "\n\n```")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert results.attempted and not results.failed


def test_the_example_of_the_module():
    results = doctest.testmod(moxml)
    assert results.attempted and not results.failed
