"""The decomposition against SciPy's algorithms, and the report in a browser."""

import json
import random

import numpy
import pytest
from playwright.sync_api import expect
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching, structural_rank
from support import ROOT, run


def random_matrix(seed):
    rng = random.Random(seed)
    width = rng.randint(1, 30)
    matrix = numpy.zeros((max(1, width + rng.randint(-2, 2)), width), dtype=int)
    for number, row in enumerate(matrix):
        row[[rng.randrange(width) for _ in range(rng.randint(1, 3))]] = 1
        row[number % width] |= rng.random() < 0.8
    return matrix


def model(name, matrix):
    """The right side of each equation is its number."""
    sums = (" + ".join(f"x[{it + 1}]" for it in row.nonzero()[0]) for row in matrix)
    equations = "".join(f"{it} = {number};\n" for number, it in enumerate(sums))
    return f"model {name} Real x[{matrix.shape[1]}]; equation\n{equations}end {name};\n"


def spare_rows(matrix):
    """Those that some maximum matching does without."""
    rank = structural_rank(csr_matrix(matrix))
    others = lambda row: csr_matrix(matrix * (numpy.arange(len(matrix)) != row)[:, None])
    return {row for row in range(len(matrix)) if structural_rank(others(row)) == rank}


def test_the_parts_and_blocks_are_those_of_scipy(tmp_path):
    matrices = {f"M{seed}": random_matrix(seed) for seed in range(200)}
    (tmp_path / "All.mo").write_text("".join(model(*it) for it in matrices.items()))
    done = run("analyze", tmp_path / "All.mo", "--format", "json", "--model", *matrices)
    entries = json.loads(done.stdout)["models"]
    assert {it["status"] for it in entries} == {"ok", "over", "under", "singular"}
    rows_of = lambda part: {int(it.split(" = ")[1]) for it in part["equations"]}
    columns_of = lambda names: {int(it[2:-1]) - 1 for it in names}
    for entry in entries:
        matrix, over, under = matrices[entry["name"]], entry["over"], entry["under"]
        assert rows_of(over) == spare_rows(matrix), entry["name"]
        assert columns_of(under["variables"]) == spare_rows(matrix.T), entry["name"]
        assert columns_of(over["variables"]) == set(matrix[sorted(rows_of(over))].nonzero()[1])
        assert rows_of(under) == set(matrix[:, sorted(columns_of(under["variables"]))].nonzero()[0])

        rows = sorted(set(range(len(matrix))) - rows_of(over) - rows_of(under))
        columns = sorted(
            set(range(matrix.shape[1])) - columns_of(over["variables"] + under["variables"])
        )
        square = matrix[numpy.ix_(rows, columns)]
        matched = maximum_bipartite_matching(csr_matrix(square), perm_type="row") if rows else []
        count, labels = (
            connected_components(square[matched], connection="strong") if rows else (0, [])
        )
        blocks = [
            {columns[it] for it in numpy.flatnonzero(labels == label)} for label in range(count)
        ]
        assert entry["blocks"] == count
        assert sorted(map(sorted, map(columns_of, entry["loops"]))) == sorted(
            sorted(it) for it in blocks if len(it) > 1
        )
        for fix in (it for it in entry["fixes"] if it["action"] == "remove"):
            assert int(fix["text"].split(" = ")[1]) in rows_of(over)


@pytest.fixture
def report(browser, tmp_path):
    """Opens a report, which must ask for nothing else and log no error."""
    page, problems = browser.new_page(viewport={"width": 1400, "height": 1000}), []
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("request", lambda it: it.url.endswith("report.html") or problems.append(it.url))

    def open_report(*arguments):
        run("analyze", *arguments, "--format", "html", "-o", tmp_path / "report.html")
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_report
    page.close()
    assert problems == []


def test_each_choice_leads_to_its_source(report):
    page = report(ROOT / "fixtures/flat", "--model", "Domains.Rod", "Faults.Circuit")
    marked = page.locator(".source mark")
    expect(page.locator("h1")).to_have_text("Faults.Circuit over")
    expect(marked).to_have_text("i = 23")
    expect(page.locator("svg circle")).to_have_count(9 + 8)
    expect(page.locator("svg circle.free")).to_have_count(1)
    page.locator("svg text", has_text="ground.p.v = 0").click()
    expect(marked).to_have_text("p.v = 0")
    page.locator("nav button", has_text="Rod").click()
    canvas = page.locator("canvas")
    canvas.click(position={"x": 20, "y": canvas.bounding_box()["height"] - 20})
    expect(page.locator(".source")).to_contain_text("in Domains.Rod")


def test_a_large_model_with_hostile_names_stays_usable(report, tmp_path):
    name = "'</script><img src=x onerror=alert(1)>'"
    (tmp_path / "M.mo").write_text(
        f"model M Real x[10000], {name} = 1; equation x[2:end] = 2*x[1:end - 1]; x[1] = 1; x[end] = {name}; end M;"
    )
    page = report(tmp_path / "M.mo", "--model", "M")
    assert page.locator("body *").count() < 1500
    page.get_by_placeholder("Find an equation").fill("x[7777] =")
    page.locator(".equations button").click()
    expect(page.locator(".source mark")).to_have_text("x[2:end] = 2*x[1:end - 1]")
    page.get_by_role("button", name="Zoom in").click()
    assert page.locator("img").count() == 0
