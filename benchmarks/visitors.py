"""A class of 30 opens Explore on a cold server at once, and then moves its sliders.

Each visitor speaks Streamlit's protocol over a WebSocket, as 30 browsers would measure the machine and not
the server. A wait runs from the move until the new chart has arrived, and so leaves out the drawing.
"""

import asyncio
import json
import random
import statistics
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
import websockets
from measure import print_table
from serving import serving
from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

TOP = Path(__file__).parents[1]
VISITORS, MOVES = 30, 10
PAUSE_SECONDS = (2, 8)  # between seeing a chart and the next move
MAX_GIGABYTES = 1.5
SIDEBAR = 1
RING = json.dumps([{"event": "ring", "value": {"has_plotly": True}}])
# Run in the server: logs which theme each completed run of the three stages was for.
LOG_RUNS = """
from tighten.sequential.search import ThemeSearch
def logged(self, remainder, run, fit=ThemeSearch._fit):
    found = fit(self, remainder, run)
    with open({log!r}, "a") as log:
        print(hash((run._options, remainder.covariance.diagonal.tobytes())), file=log)
    return found
ThemeSearch._fit = logged
"""


class Visitor:
    def __init__(self, connection, address, seed):
        self.connection, self.address, self.rng = connection, address, random.Random(seed)
        self.sliders, self.positions, self.errors = {}, {}, []
        self.timer = None  # with which Explore asks for a turn of its idle work

    async def receive(self):
        """The kind of the next message, or of the element in it."""
        message = ForwardMsg.FromString(await self.connection.recv())
        element = message.delta.new_element
        kind = element.WhichOneof("type") or message.WhichOneof("type")
        if kind == "slider" and element.slider.options and message.metadata.delta_path[0] == SIDEBAR:
            slider = self.sliders[element.slider.id] = element.slider
            if slider.set_value:
                self.positions[slider.id] = slider.raw_value[0]
        elif kind == "bidi_component" and element.bidi_component.component_name == "timer":
            seconds = json.loads(element.bidi_component.json)["seconds"]
            self.timer = seconds and (seconds, element.bidi_component.id, message.delta.fragment_id)
        elif kind == "bidi_component":
            return element.bidi_component.component_name
        elif kind == "exception" or (kind == "alert" and element.alert.format == Alert.ERROR):
            self.errors.append(element)
        return kind

    async def rerun(self, timer_id=None, fragment_id=""):
        request = BackMsg()
        request.rerun_script.context_info.url, request.rerun_script.fragment_id = self.address, fragment_id
        widgets = request.rerun_script.widget_states.widgets
        for id, label in self.positions.items():
            widgets.add(id=id).string_array_value.data.append(label)
        if timer_id:
            widgets.add(id=f"$$STREAMLIT_INTERNAL_KEY_{timer_id}__events", json_trigger_value=RING)
        self.timer = None
        await self.connection.send(request.SerializeToString())

    async def seconds_to_chart(self):
        started, errors = time.perf_counter(), len(self.errors)
        await self.rerun()
        for awaited in ({"slider"}, {"plotly_chart", "live_chart"}):  # an earlier chart is of the last run
            while len(self.errors) == errors and await self.receive() not in awaited:
                pass
        return time.perf_counter() - started

    async def pause(self):
        """Meanwhile the page's timer rings, as it does in a browser."""
        with suppress(TimeoutError):
            async with asyncio.timeout(self.rng.uniform(*PAUSE_SECONDS)):
                while True:
                    if await self.receive() == "script_finished" and self.timer:
                        await asyncio.sleep(self.timer[0])
                        await self.rerun(*self.timer[1:])

    def move(self):
        """One or two stops along any slider."""
        slider = self.rng.choice(list(self.sliders.values()))
        at = list(slider.options).index(self.positions[slider.id])
        near = [*slider.options[max(at - 2, 0) : at], *slider.options[at + 1 : at + 3]]
        self.positions[slider.id] = self.rng.choice(near)


async def visit(address, seed, moves):
    """The waits, of which the first is on arrival, and the errors shown."""
    url = f"{address.replace('http', 'ws')}/_stcore/stream"
    options = {"max_size": None, "open_timeout": None, "ping_interval": None, "proxy": None}
    async with websockets.connect(url, **options) as connection:
        visitor = Visitor(connection, address, seed)
        waits = [await visitor.seconds_to_chart()]
        for _ in range(moves):
            await visitor.pause()
            visitor.move()
            waits.append(await visitor.seconds_to_chart())
        await visitor.pause()
    return waits, visitor.errors


async def lesson(server, visitors, moves):
    """What each visit gave, and the server's peak memory in gigabytes."""
    visits = asyncio.gather(*(visit(server.address, seed, moves) for seed in range(visitors)))
    peak = 0
    while not visits.done():
        peak = max(peak, psutil.Process(server.pid).memory_info().rss)
        await asyncio.sleep(0.2)
    return visits.result(), peak / 1e9


def measured(visitors, moves):
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "runs")
        with serving(TOP, prelude=LOG_RUNS.format(log=str(log))) as server:
            visits, gigabytes = asyncio.run(lesson(server, visitors, moves))
            cpu = sum(psutil.Process(server.pid).cpu_times()[:2])
        runs = log.read_text().split()
    waits = sorted(wait for its_waits, _ in visits for wait in its_waits[1:])
    return {
        "Median wait on arrival at a cold server, s": round(statistics.median(it[0] for it, _ in visits), 1),
        "Median wait after a move, s": round(statistics.median(waits), 2),
        "Wait that 9 in 10 moves stay under, s": round(waits[int(0.9 * len(waits))], 2),
        "Server's CPU time in all, s": round(cpu),
        "Peak memory, GB": round(gigabytes, 2),
        "Themes computed": len(runs),
        "Of those, computed before": len(runs) - len(set(runs)),
        "Errors": sum(len(errors) for _, errors in visits),
    }


def main(visitors=VISITORS, moves=MOVES):
    alone, together = measured(1, moves), measured(visitors, moves)
    print(f"Each visitor makes {moves} moves, {PAUSE_SECONDS[0]} to {PAUSE_SECONDS[1]} s after a chart.\n")
    print_table(["", "1 visitor", f"{visitors} visitors"], [[it, alone[it], together[it]] for it in alone])
    assert not together["Errors"]
    assert together["Peak memory, GB"] < MAX_GIGABYTES
