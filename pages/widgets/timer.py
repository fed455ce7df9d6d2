"""A timer in the browser. Unlike a fragment's `run_every` it rings once, when the visitor is idle."""

import time
from collections.abc import Callable

import streamlit as st

from .slot import Slot, session_state

# For `live_chart`. A ring reports it, since a message of its own could come on top of a click.
HAS_PLOTLY = Slot("has_plotly", bool)
# A ring sends every widget's value. It waits for the browser to be idle too, since a slider that has not yet
# taken the last run's value would send its older one as a change.
SCRIPT = """export default ({data, parentElement: own, setTriggerValue}) => {
  own.stop?.();
  if (!data.seconds) return;
  const app = document.querySelector("[data-testid=stApp]"), listeners = new AbortController();
  const whenIdle = window.requestIdleCallback ?? setTimeout;
  let latest;
  const restart = () => {
    const mine = latest = setTimeout(() => whenIdle(() => mine == latest && ring()), 1000 * data.seconds);
  };
  const ring = () => {
    if (app.dataset.testScriptState == "running") return restart();
    own.stop();
    setTriggerValue("ring", {has_plotly: "Plotly" in window});
  };
  own.stop = () => { latest = null; listeners.abort(); };
  const options = {capture: true, signal: listeners.signal};
  for (const name of ["keydown", "pointerdown", "pointerup"]) addEventListener(name, restart, options);
  addEventListener("pointermove", event => event.buttons && restart(), options);
  restart();
  return () => own.stop();
}"""


def timer(key: str, seconds: float | None, on_ring: Callable[[], None]) -> None:
    """After `seconds` without a click, a drag or a key, call `on_ring` and run the page or fragment again.

    None switches it off. `key` must start with "unseen", by which the page's style hides it.
    """
    if st.context.url is None:  # no browser
        return

    def rung() -> None:
        if report := session_state()[key].get("ring"):
            HAS_PLOTLY.set(bool(report["has_plotly"]))
        on_ring()

    # The browser starts the script again only if the data have changed.
    data = {"seconds": seconds, "set_at": seconds and time.monotonic()}
    st.components.v2.component("timer", js=SCRIPT)(key=key, data=data, on_ring_change=rung)
