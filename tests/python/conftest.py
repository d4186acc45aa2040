import pytest

pytest.register_assert_rewrite("support")


@pytest.fixture(params=["libxslt", "saxon"])
def xslt(request):
    """Each XSLT processor in turn."""
    import support

    return getattr(support, request.param)
