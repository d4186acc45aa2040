"""The page of `moxml diff --format html`, in headless Chromium."""

from playwright.sync_api import expect
from support import moxml

OLD = """package A
  package Parts model Pipe parameter Real k = 1.25; Real gone; end Pipe; end Parts;
  model Rig "Old" end Rig;
end A;"""

NEW = """package A
  package Parts model Pipe parameter Real k = 1.5; end Pipe; end Parts;
  model Rig "</pre><script>window.ran = 1</script><img src='x.png'>" end Rig;
end A;"""


def test_the_report_filters_its_classes_and_shows_sources_as_text(browser, tmp_path):
    old, new, report = (tmp_path / name for name in ("old.mo", "new.mo", "report.html"))
    old.write_text(OLD)
    new.write_text(NEW)
    moxml("diff", old, new, "--format", "html", "--fail-on", "never", "-o", report)
    page = browser.new_page()
    seen = []
    page.on("request", lambda request: seen.append(request.url))
    page.on("pageerror", seen.append)
    page.goto(report.as_uri())
    assert (seen, page.evaluate("window.ran")) == ([report.as_uri()], None)
    expect(page.locator("#c0 mark")).to_have_text(["1.25", "1.5"])
    expect(page.locator("#c1 .new")).to_contain_text("<script>")

    page.uncheck("[value=documentation]")
    expect(page.locator("nav a:visible")).to_have_text(["Pipe"])
    page.fill("[type=search]", "pipe gone")
    expect(page.locator(".what:visible")).to_have_text(["component gone removed"])
    page.fill("[type=search]", "valve")
    expect(page.locator("#nothing")).to_be_visible()
