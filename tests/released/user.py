"""What a user of a release can do: the names that the cases are written with."""

import contextlib
import csv
import gc
import importlib
import inspect
import io
import json
import math
import re
import runpy
import shlex
import socket
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

import httpx
import numpy as np

import cvtables as cv
from tests.processes import wait_until
from tests.released.answers import OPEN_FIELDS, Open, among, leading, recorded

# No two values are equal, and no two differences within a block either.
EQUAL = {
    "a": [10.13, 11.87, 9.42, 12.61, 10.98],
    "b": [12.29, 14.76, 11.05, 13.34, 15.52],
    "c": [17.91, 16.08, 18.67, 15.23, 19.44],
}
UNEQUAL = {"a": EQUAL["a"][:4], "b": EQUAL["b"], "c": [*EQUAL["c"], 13.71]}
TIED = {"a": [1, 2, 2, 3, 1, 4, 2], "b": [2, 4, 3, 3, 5, 4, 2], "c": [5, 4, 6, 3, 5, 6, 7]}
INCOMPLETE = {
    "a": [10.13, 11.87, None, 12.61, 10.98, None],
    "b": [12.29, None, 11.05, 11.34, None, 13.77],
    "c": [None, 16.08, 18.67, None, 19.44, 15.23],
}
_ROWS = [
    (x, name, block) for name, xs in EQUAL.items() for block, x in zip("vwxyz", xs, strict=True)
]
FILES = {
    "wide.csv": "a,b,c\n"
    + "".join("{},{},{}\n".format(*r) for r in zip(*EQUAL.values(), strict=True)),
    "long.csv": "length,host,nest\n" + "".join("{},{},{}\n".format(*row) for row in _ROWS),
    "bare.csv": "".join(f"{x};{name}\n".replace(".", ",") for x, name, _ in _ROWS),
    "means.csv": "name,mean\nm1,8.29\nm2,8.96\nm3,12.57\n",
    "rows.csv": "".join(f"{name},{','.join(map(str, xs))}\n" for name, xs in EQUAL.items()),
    "summary.csv": "diet,mean,sd,n\nhay,4.25,0.21,4\noats,5.3,0.42,5\nrye,4.9,0.6,3\n",
}


@contextlib.contextmanager
def session():
    """Gives a function that evaluates a case, in a folder that holds `FILES`."""
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        contextlib.ExitStack() as stack,
    ):
        for name, text in FILES.items():
            Path(folder, name).write_text(text, encoding="utf-8")
        clients = []

        def http(target, body=None, **headers):
            if not clients:
                clients.append(stack.enter_context(_server(folder)))
            content = {"content" if isinstance(body, str | bytes) else "json": body}
            headers = {name.replace("_", "-"): value for name, value in headers.items()}
            method = "GET" if body is None else "POST"
            return clients[0].request(method, target, headers=headers, **content)

        def evaluate(case):
            names = {"http": http, "inf": math.inf, "np": np, "io": io, "json": json}
            with contextlib.chdir(folder):
                try:
                    return eval(case, globals() | names | {"Open": Open})
                finally:
                    if "store" in case:
                        cv.use_store(None)

        yield evaluate


@contextlib.contextmanager
def _server(folder):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = f"--host 127.0.0.1 --port {port} --workers 1 --jobs 1 --max-seconds 30 --max-gb 2"
    command = [sys.executable, "-m", "cvtables", "serve", *options.split()]
    process = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)

    def answers():
        assert process.poll() is None, "the server did not start"
        with contextlib.suppress(httpx.ConnectError):
            return client.get("/healthz").is_success

    try:
        with httpx.Client(
            base_url=f"http://127.0.0.1:{port}", timeout=240, trust_env=False
        ) as client:
            wait_until(answers)
            yield client
    finally:
        process.terminate()
        process.wait(60)


def module(name):
    return importlib.import_module(name)


def generator(name):
    return module(f"cvtables_generators.{name}")


def member(package, name):
    """What `from package import name` gives."""
    return getattr(__import__(package.__name__, fromlist=[name]), name)


def fitted(formula):
    return (
        module("statsmodels.formula.api").ols(formula, module("pandas").read_csv("long.csv")).fit()
    )


def Groups(*arguments, **keywords):
    return generator("ranks.designs").Groups(*arguments, **keywords)


def Blocks(*arguments, **keywords):
    return generator("ranks.designs").Blocks(*arguments, **keywords)


def offered(holder, names=None):
    """The signatures of what a module exports, or of the public attributes of any other object."""
    if inspect.ismodule(holder):
        names = holder.__all__ if names is None else names.split()
    else:
        names = [name for name in dir(holder) if name[0] != "_"] if names is None else names.split()
    return {name: _signature(getattr(holder, name)) for name in names}


def _signature(value):
    if inspect.isclass(value) or inspect.isroutine(value):
        with contextlib.suppress(ValueError, TypeError):  # a built-in constructor has none
            return inspect.signature(value)
    return Open(None)


def fields(holder, names):
    return {name: getattr(holder, name) for name in names.split()}


def described(description):
    """A family's or a procedure's description, whose parameters and choices may grow."""
    if isinstance(description, list):
        return {entry["name"]: described(entry) for entry in description}
    result = dict(description)
    for name, value in description.items():
        if name in ("parameters", "options"):
            result[name] = described(value)
        elif name in ("choices", "procedures"):
            result[name] = among(value)
        elif name == "scale" and isinstance(value, str):
            result[name] = Open(value)
    return result


def compared(result):
    """A comparison, less the p-values that the release did not define apart from alpha.

    Those are of pairs that are held against the law of a largest statistic, and whose own statistic
    need not be a value of that law.
    """
    if not isinstance(result, dict):
        names = "procedure alpha omnibus groups pairs notes title scale method lookup"
        result = fields(result, names)
        result["pairs"] = [pair.record() for pair in result["pairs"]]
    if result["lookup"] is not None and recorded(result["lookup"])["below"] is not None:
        largest = max(abs(pair["statistic"]) for pair in result["pairs"])
        for pair in result["pairs"]:
            if abs(pair["statistic"]) < largest or result["procedure"] == "kruskal-conservative":
                pair["pvalue"] = Open(pair["pvalue"])
    return result


def refusal(call):
    """The released classes of the error that `call` raises, and the parameter that it blames."""
    try:
        call()
    except cv.CvtablesError as error:
        kinds = among(kind.__name__ for kind in type(error).__mro__)
        return {"classes": kinds, "parameter": getattr(error, "parameter", None)}
    return None


def columns(text):
    """The order of a CSV file's columns, and its rows."""
    header, *rows = csv.reader(io.StringIO(text.removeprefix("\ufeff")))
    return {
        "columns": leading(header),
        "rows": [
            {n: None if n in OPEN_FIELDS else _number(x) for n, x in zip(header, row, strict=True)}
            for row in rows
        ],
    }


def _number(text):
    try:
        return float(text)
    except ValueError:
        return text


def command(line):
    """The exit status and the output of `python -m cvtables`, run in this process for speed."""
    thresholds = gc.get_threshold()
    with (
        Path("output").open("w", encoding="utf-8") as output,
        contextlib.redirect_stdout(output),
        mock.patch.object(sys, "argv", ["cvtables", *shlex.split(line)]),
    ):
        try:
            runpy.run_module("cvtables", run_name="__main__")
        except SystemExit as end:
            status = end.code or 0
        finally:
            gc.set_threshold(*thresholds)
    return status, Path("output").read_text(encoding="utf-8")


def printed(line):
    status, output = command(line)
    assert status == 0
    return output


def printed_json(line):
    return json.loads(printed(line))


def flags(line):
    """The flags that a command's help lists."""
    listed = re.findall(
        r"^  (-[\w-]+(?:(?:, | / )-[\w-]+)*)", printed(f"{line} --help"), re.MULTILINE
    )
    return among(re.findall(r"--?[\w-]+", " ".join(listed)))


def saved(name, save):
    """The first bytes of the file that `save` writes, which tell its format."""
    save(name)
    return Path(name).read_bytes()[:4].hex()


def reply(response):
    """The status, the media type, and the JSON if that is the type."""
    kind = response.headers.get("content-type", "").split(";")[0]
    body = response.json() if kind == "application/json" else None
    return {"status": response.status_code, "type": kind, "json": body}
