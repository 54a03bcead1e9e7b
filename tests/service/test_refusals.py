import io
import json
import random
import zipfile

import pytest

from cvtables import FAMILIES
from cvtables.procedures import PROCEDURES
from cvtables.service import limits
from cvtables.service.uploads import REQUEST_OPTIONS
from tests.service.servers import example

Q = "/v1/critical/studentized-range?"
TWO = '{"groups": {"a": [1, 2], "b": [3, 5]}'


def refused(reply):
    assert reply.json()["error"].isprintable()
    return reply.status_code, reply.json()["parameter"]


@pytest.mark.parametrize(
    ("path", "status", "parameter"),
    [
        (Q + "k=4", 400, "df"),
        (Q + "k=4&df=", 400, "df"),
        (Q + "k=4&df=nan", 400, "df"),
        (Q + "k=4&k=5&df=9", 400, "k"),
        (Q + "k=4&df=9&alpha=5", 400, "alpha"),
        (Q + "k=4&df=9&store=/tmp", 400, "store"),
        (Q + "k=4&df=9&format=xml", 400, "format"),
        (Q + "df=9&k=" + "9" * 5000, 400, "k"),
        (Q + "df=9&k=%ed%a0%80%00", 400, "k"),
        (Q + "df=9&k=" + "9" * limits.QUERY_BYTES, 414, None),
        ("/v1/critical/kruskal-h?sizes=3,3&ties=2", 400, "ties"),
        ("/v1/critical/kruskal-h?sizes=20,30,40&method=permutation&draws=1e9", 422, "draws"),
        ("/v1/critical/bws?sizes=40,40,40,40&method=exact", 422, "method"),
        ("/v1/critical/turkey?k=4", 404, "family"),
        ("/v1/pvalue/duncan?k=4&df=9", 400, "statistic"),
        ("/v1/pvalue/duncan?k=4&df=9&statistic=3&alpha=0.1", 400, "alpha"),
        ("/v1/table/duncan?k=2..200&df=1..200", 400, None),
        ("/v1/table/duncan?k=2..99999999999", 400, "k"),
        ("/v1/table/duncan?digits=-1", 400, "digits"),
        ("/v1/table/kruskal-h?k=900..1000&n=1..100", 400, None),
        ("/v1/table/kruskal-h?k=11..20&n=21..99", 422, None),
        ("/v1/compare", 405, None),
        ("/static/%2e%2e/app.py", 404, None),
        ("/docs", 404, None),
    ],
    ids=lambda value: str(value)[:70],
)
def test_a_bad_query(client, path, status, parameter):
    assert refused(client.get(path)) == (status, parameter)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("", "not valid JSON"),
        (b"\xff\xfe\xfd", "not valid JSON"),
        ("[" * 100_000, "nested too deeply"),
        ("[1, 2]", "must be an object"),
        ("{}", "just one of"),
        ('{"groups": 5}', "groups must be"),
        ('{"groups": {"a": [1, NaN], "b": [3, 5]}}', "write null"),
        ('{"groups": {"a": [1, 2], "a": [3, 5]}}', "given twice"),
        ('{"groups": {"\\ud800": [1, 2], "b": [3, 5]}}', "surrogate"),
        (TWO + ', "alpha": ' + "9" * 5000 + "}", "not valid JSON"),
        (TWO + ', "procedure": ["tukey"]}', "must be text"),
        (TWO + ', "header": "perhaps"}', "true or false"),
        (TWO + ', "plot": "out.png"}', "takes no option 'plot'"),
        (TWO + ', "layout": "tall"}', "layout"),
    ],
    ids=lambda value: str(value)[-40:],
)
def test_a_bad_body(client, body, cause):
    reply = client.post("/v1/compare", content=body, headers={"content-type": "application/json"})
    assert reply.status_code == 400
    assert cause in reply.text


@pytest.mark.parametrize("path", ["/v1/compare", "/v1/batch"])
def test_a_body_is_limited_whether_or_not_it_is_chunked(client, path):
    body = b"1" * (limits.BODY_BYTES + 1)
    assert refused(client.post(path, content=body)) == (413, "data")
    assert refused(client.post(path, content=iter([body[:9], body[9:]]))) == (413, "data")


def test_the_other_limits_on_size(client):
    item = {"family": "duncan", "k": 3, "df": 9}
    assert len(client.post("/v1/batch", json=[item] * limits.BATCH_ITEMS).json()) == 1000
    assert client.post("/v1/batch", json=[item] * (limits.BATCH_ITEMS + 1)).status_code == 413
    dear = [{"family": "bws", "sizes": [20, 30, 40], "seed": seed} for seed in range(500)]
    assert client.post("/v1/batch", json=dear).status_code == 422
    for groups in ([[1, 2]] * (limits.GROUPS + 1), {"a" * 201: [1, 2], "b": [3, 4]}):
        assert refused(client.post("/v1/compare", json={"groups": groups})) == (413, "data")
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/workbook.xml", bytes(limits.UNPACKED_BYTES + 1))
    assert refused(client.post("/v1/compare", content=archive.getvalue())) == (413, "data")
    assert client.post("/v1/compare", files={"file": b"a,b"}).status_code == 415


ODD = [
    *("", " ", "0", "-1", "1", "2", "3", "0.5", "1e-100", "1e308", "1e999", "nan", "inf", "-inf"),
    *("9" * 40, "3,3", "2..4", "4..2", "3,3;", "١٢", "\0", "a-b", "a=1,b=-1", "exact", "true"),
    *(None, True, -1, 0, 2, 1.5, 1e308, 10**400, [], {}, [[]], [None], [3, 3], {"a": []}, [{}]),
    *([[1, 2], [3, 4]], [["a", "b"]], {"a": {"b": 1}}, {"a": [[1]], "b": [2]}, ["a", {"b": 1}]),
]


def fuzzed(client, chance):
    def spoiled(sound, names):
        return sound | {
            chance.choice(names): chance.choice(ODD) for _ in range(chance.randint(1, 2))
        }

    family = chance.choice(list(FAMILIES.values()))
    names = [*family.critical_parameters, "statistic", "format", "digits", "n", "caption"]
    query = spoiled(example(family), names)
    route = chance.choice(["critical", "pvalue", "table", "batch", "compare", "compare", "page"])
    if route == "batch":
        return client.post("/v1/batch", json=[query | {"family": family.name}, chance.choice(ODD)])
    if route == "compare":
        procedure = chance.choice(list(PROCEDURES.values()))
        groups = {"a": [1, 2, 4], "b": [3, 5, 9], "c": [0, 7, 8]}
        if chance.random() < 0.3:
            groups[chance.choice("ad")] = chance.choice([chance.choice(ODD), chance.sample(ODD, 3)])
        sound = chance.choice([{"groups": groups}, {"csv": "a,b\n1,2\n3,5\n"}])
        if chance.random() < 0.2:
            spread = chance.choice(
                [{"se": 1, "df": 9}, {"sds": [1, 2, 1], "sizes": 4, "names": None}]
            )
            sound = {"means": [1, 2, 5]} | spread
        names = [*procedure.options * 4, *REQUEST_OPTIONS, *[*sound] * 4]
        return client.post(
            "/v1/compare", json=spoiled(sound | {"procedure": procedure.name}, names)
        )
    if route == "pvalue":
        query = {"statistic": 3} | {name: x for name, x in query.items() if name != "alpha"}
    part = chance.choice(["value", "pvalue", "distribution", "table"])
    path = f"/page/{part}" if route == "page" else f"/v1/{route}"
    texts = {name: x if isinstance(x, str) else json.dumps(x) for name, x in query.items()}
    return client.get(f"{path}/{family.name}", params=texts)


@pytest.mark.parametrize("count", [200, pytest.param(3000, marks=pytest.mark.slow)])
def test_no_input_is_a_server_error(client, count):
    chance = random.Random(count)
    replies = (fuzzed(client, chance) for _ in range(count))
    assert [(r.url, r.request.content) for r in replies if r.status_code >= 500] == []
