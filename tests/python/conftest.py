import shutil

import pytest

pytest.register_assert_rewrite("support")


@pytest.fixture(params=["libxslt", "saxon"])
def xslt(request):
    """Each XSLT processor in turn."""
    import support

    return getattr(support, request.param)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("there is no chromium on PATH")
    flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=flags)
