from streamlit.testing.v1 import AppTest


def failing(error):
    import streamlit as st

    from tighten.pages.widgets.errors import errors_shown

    with errors_shown():
        raise error
    st.text("The page goes on.")


def test_our_own_error_is_shown_as_it_is(caplog):
    from tighten.datasets import DataError

    app = AppTest.from_function(failing, args=[DataError("No dates. Add some.")]).run()
    assert [error.value for error in app.error] == ["No dates. Add some."]
    assert not [record for record in caplog.records if record.name == "tighten"]


def test_any_other_error_is_logged_and_called_our_fault(caplog):
    app = AppTest.from_function(failing, args=[ValueError("operands could not be broadcast")]).run()
    assert "our fault" in app.error[0].value
    assert "safe" in app.error[0].value
    assert "broadcast" not in app.error[0].value
    assert app.text[0].value == "The page goes on."
    assert "Traceback" in caplog.text
    assert "operands could not be broadcast" in caplog.text
    caplog.clear()
