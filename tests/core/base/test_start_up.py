import gc
import threading

import pytest

from tighten.base.start_up import lasting_imports


def test_the_collector_runs_again_after_an_import_that_fails():
    with pytest.raises(ImportError), lasting_imports():
        assert not gc.isenabled()
        raise ImportError
    assert gc.isenabled()


def test_a_second_thread_waits_so_that_the_collector_is_never_left_off():
    entered = threading.Event()

    def visit():
        with lasting_imports():
            entered.set()

    with lasting_imports():
        (second := threading.Thread(target=visit)).start()
        assert not entered.wait(0.05)
    second.join()
    assert entered.is_set()
    assert gc.isenabled()
