"""The web page, in headless Chromium."""

import re
from pathlib import Path

import pytest

from cvtables import FAMILIES
from cvtables.procedures import PROCEDURES, QUESTIONS
from cvtables.samples import READING_OPTIONS
from tests.browsers import PATIENCE, chromium, fits, needs_chromium

playwright = pytest.importorskip("playwright.sync_api", reason="the page's tests need playwright")
expect = playwright.expect

CUCKOO = Path(__file__).parents[2] / "examples" / "cuckoo.csv"

pytestmark = needs_chromium
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def context(server):
    with chromium() as browser:
        yield browser.new_context(
            base_url=server.url, permissions=["clipboard-read", "clipboard-write"]
        )


@pytest.fixture
def page(context, server):
    """No test may see a script fail, the policy object, or a request go elsewhere."""
    page, faults = context.new_page(), []
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: "Policy" in message.text and faults.append(message.text))
    page.on("request", lambda request: server.url in request.url or faults.append(request.url))
    yield page
    page.close()
    assert faults == []


def saved_plot(page, format):
    page.get_by_label("This plot as").select_option(format)
    with page.expect_download() as download:
        page.locator(".plot-export").get_by_text("Download").click()
    return download.value.path().read_bytes()


def test_a_lookup_by_keyboard_has_an_address_and_a_history(page):
    page.goto("/")
    value = page.locator(".value")
    expect(value).to_have_text("q = 3.80879838")
    expect(page.locator("#plot .rejected")).to_be_visible()
    page.get_by_label("number of groups").fill("3")
    page.keyboard.press("Tab")
    page.keyboard.type("10")
    page.keyboard.press("Enter")
    expect(page.locator(".marked")).to_contain_text("3.877")
    expect(page.get_by_label("error degrees of freedom")).to_be_focused()
    assert page.url.endswith("?family=studentized-range&alpha=0.05&k=3&df=10")
    page.locator(".marked a").focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    expect(value).to_contain_text("4.3265")
    expect(page.locator(".marked a")).to_be_focused()
    page.go_back()
    page.go_back()
    expect(value).to_have_text("q = 3.80879838")
    page.go_forward()
    expect(page.get_by_label("number of groups")).to_have_value("3")


def test_a_discrete_value_is_rounded_down_and_has_its_size(page):
    page.goto("/")
    page.get_by_label("Family").select_option("kruskal-h")
    expect(page.locator(".value")).to_have_text("h = 5.78")
    page.goto("/?family=kruskal-h&sizes=3,3,3&alpha=0.025&statistic=7.2")
    expect(page.locator(".value")).to_have_text("h = 5.955555")
    expect(page.locator("#answer")).to_contain_text("Size 0.025.")
    expect(page.locator(".pvalue")).to_contain_text("p = 0.00357142")
    expect(page.locator("#plot .spike.rejected")).to_have_count(3)


def test_an_error_stands_beside_its_field(page):
    page.goto("/?family=welsch&r=4&i=6&df=20")
    stretch = page.get_by_label("number of means in the stretch")
    expect(stretch).to_have_attribute("aria-invalid", "true")
    expect(stretch).to_have_accessible_description(re.compile("i must be at most r"))
    expect(page.locator(".value")).to_have_count(0)
    stretch.fill("2")
    stretch.press("Enter")
    expect(page.locator(".marked")).to_be_visible()
    expect(page.locator("[aria-invalid]")).to_have_count(0)
    page.goto("/?family=turkey")
    expect(page.locator("#lookup-form")).to_contain_text("There is no family 'turkey'")


def test_a_late_reply_does_not_overwrite_a_newer_one(page):
    held = []
    page.route("**/page/value/*k=9*", lambda route: held.append(route))
    page.goto("/?family=studentized-range&k=9&df=36")
    page.get_by_label("number of groups").fill("4")
    page.keyboard.press("Enter")
    expect(page.locator(".marked")).to_contain_text("3.809")
    held[0].fulfill(json={"lines": ["q = 999"]})
    page.wait_for_timeout(100)
    expect(page.locator(".value")).to_have_text("q = 3.80879838")


def test_the_table_is_copied_and_downloaded(page):
    page.goto("/")
    page.get_by_label("This table as").select_option("latex")
    page.get_by_role("button", name="Copy").click()
    expect(page.locator(".table-export")).to_contain_text("Copied")
    assert "\\toprule" in page.evaluate("navigator.clipboard.readText()")
    page.get_by_label("This table as").select_option("xlsx")
    expect(page.get_by_role("button", name="Copy")).to_be_disabled()
    with page.expect_download() as download:
        page.locator(".table-export").get_by_text("Download").click()
    assert download.value.suggested_filename == "studentized-range.xlsx"
    assert download.value.path().read_bytes().startswith(b"PK")


def test_pasted_data_are_compared_and_shared_and_their_names_stay_text(page):
    name = "<img src=x onerror=alert(1)>"
    page.goto("/?view=compare")
    page.get_by_role("button", name="Compare").click()
    expect(page.locator("#data-error")).to_contain_text("Paste some data")
    page.get_by_label("Data", exact=True).fill(f"{name}\t007x\tc\n1\t2\t9\n2\t3\t10\n3\t5\t12\n")
    page.get_by_role("button", name="Compare").click()
    expect(page.locator("#comparison h2")).to_contain_text("Tukey")
    address = page.url
    page.goto("about:blank")
    page.goto(address)
    expect(page.locator(".pair")).to_have_count(3)
    expect(page.locator(".pair.differs")).to_have_count(2)
    expect(page.locator("#comparison table").nth(1)).to_contain_text("letters")
    expect(page.locator("#comparison table").nth(1)).to_contain_text(name)
    expect(page.locator("img")).to_have_count(0)


def test_a_file_is_compared_and_kept_across_views_and_in_the_history(page):
    page.goto("/?view=compare&procedure=dunnett")
    expect(page.locator("#procedure")).to_have_value("dunnett")
    page.locator("#file").set_input_files(CUCKOO)
    expect(page.locator(".pair")).to_have_count(2)
    page.get_by_label("Question").select_option(QUESTIONS[0].text)
    expect(page.locator(".pair")).to_have_count(3)
    page.get_by_role("link", name="Look up a value").click()
    expect(page.locator(".marked")).to_be_visible()
    page.get_by_role("link", name="Compare groups").click()
    expect(page.locator("#comparison")).to_contain_text("Tree pipit")
    other = {"name": "other.csv", "mimeType": "text/csv", "buffer": b"x,y\n1,4\n2,6\n"}
    page.locator("#file").set_input_files(other)
    expect(page.locator(".pair")).to_have_count(1)
    page.go_back()
    expect(page.locator(".pair")).to_have_count(3)
    page.goto("/healthz")
    page.go_back()
    expect(page.locator("#comparison")).to_contain_text("Tree pipit")
    assert page.locator("#file").input_value().endswith("cuckoo.csv")


def test_what_was_read_and_the_verdicts_are_in_sight_and_the_plots_can_be_saved(page):
    page.set_viewport_size({"width": 1440, "height": 900})
    page.goto("/?view=compare")
    expect(page.locator("#compare-form")).to_be_visible()
    page.locator("#file").set_input_files(CUCKOO)
    expect(page.locator(".cv-preface")).to_contain_text("3 groups")
    pairs = page.locator("#comparison .cv-panel").last
    assert pairs.evaluate("panel => panel.scrollWidth <= panel.clientWidth")
    expect(pairs.locator(".verdict").first).to_have_text("differ")
    assert b"Tree pipit" in saved_plot(page, "svg")
    assert saved_plot(page, "png").startswith(b"\x89PNG")
    pytest.importorskip("matplotlib")
    page.locator("#comparison-plot select").first.select_option("letters")
    expect(page.locator(".plot img")).to_be_visible()
    assert saved_plot(page, "pdf").startswith(b"%PDF")


def test_the_menus_hold_every_family_and_procedure(page):
    def offered(menu):
        return set(page.locator(f"#{menu} option").evaluate_all("all => all.map((x) => x.value)"))

    page.goto("/?view=compare")
    expect(page.locator("#procedure")).to_have_value("tukey")
    assert offered("family") == FAMILIES.keys()
    expect(page.locator("#family option").first).to_contain_text("Tukey")
    found = set()
    for question in QUESTIONS:
        page.get_by_label("Question").select_option(question.text)
        found |= offered("procedure")
    assert found == PROCEDURES.keys()


def test_other_spellings_are_understood_or_explained(page):
    page.goto("/?family=kruskal-wallis&k=3&n=4")
    sizes = page.get_by_label("group sizes")
    expect(sizes).to_have_value("4,4,4")
    sizes.fill("5 5 5")
    sizes.press("Enter")
    expect(page.locator(".value")).to_have_text("h = 5.78")
    page.get_by_label("significance level").fill("0,05")
    page.keyboard.press("Enter")
    expect(page.locator("#lookup-form-alpha-error")).to_contain_text("decimal point")


@pytest.mark.slow
def test_every_family_is_shown(page):
    page.goto("/")
    for family in FAMILIES.values():
        page.get_by_label("Family").select_option(family.name)
        expect(page.locator("#family-title")).to_have_text(family.title)
        expect(page.locator(".marked")).to_be_visible()
        expect(page.locator("#plot svg")).to_have_count(1 if family.tails else 0)


def test_the_form_offers_each_option_of_the_reader(page):
    page.goto("/?view=compare")
    fields = page.locator("#reader-options [name]")
    expect(fields.first).to_be_attached()
    assert {field.get_attribute("name") for field in fields.all()} == {*READING_OPTIONS, "se", "df"}


def test_a_unit_is_asked_for_and_taken(page):
    page.goto("/?view=compare")
    expect(page.locator("#procedure")).to_have_value("tukey")
    page.locator("#file").set_input_files(CUCKOO.with_name("mixed_design.csv"))
    expect(page.locator("#comparison")).to_contain_text("not independent")
    page.get_by_text("How the data are read").click()
    page.locator("#reader-options [name=unit]").fill("subject")
    page.get_by_role("button", name="Compare").click()
    expect(page.locator("#comparison")).to_contain_text("F(2, 9)")


def test_it_fits_a_phone_and_prints_without_its_form(page):
    page.set_viewport_size({"width": 340, "height": 700})
    page.goto("/?family=studentized-range&k=40&df=36")
    expect(page.locator("#plot svg")).to_be_visible()
    page.locator(".marked").wait_for()
    assert fits(page)
    page.goto("/?view=compare")
    page.get_by_role("button", name="Use an example").click()
    expect(page.locator(".pair")).to_have_count(6)
    assert fits(page)
    page.emulate_media(media="print")
    expect(page.locator("#compare-form")).to_be_hidden()
    expect(page.locator("#comparison svg")).to_be_visible()
