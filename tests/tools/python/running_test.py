"""A run reports its progress, lets other threads work, and can be stopped."""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from support import CHIP, GRAPH, InFolder

import tollway

# It would run until its time limit, which is there only so that a broken test ends.
ENDLESS = {"method": "exact", "effort": "best", "threads": 1, "time_limit": 60}


class Running(InFolder):
    def test_progress_comes_on_the_callers_thread_and_changes_nothing(self) -> None:
        seen = []
        result = tollway.route(GRAPH, progress=lambda at: seen.append((threading.current_thread(), at.phase, at.cost)))
        self.assertEqual(seen, [(threading.current_thread(), row["phase"], row["cost"]) for row in result.history])
        self.assertGreater(len(seen), 2)
        self.assertEqual(result.routes, tollway.route(GRAPH).routes)

    def test_the_callback_stops_a_run_with_its_best_result_or_with_its_own_error(self) -> None:
        def stop(_: tollway.Progress) -> None:
            raise StopIteration

        with self.assertWarnsRegex(tollway.TollwayWarning, "interrupted"):
            self.assertEqual(tollway.route(CHIP, progress=stop, **ENDLESS).summary["unrouted"], 0)
        start = time.monotonic()
        self.assertRaises(ZeroDivisionError, tollway.route, CHIP, progress=lambda _: 1 / 0, **ENDLESS)
        self.assertLess(time.monotonic() - start, 30)

    def test_another_thread_runs_meanwhile_and_its_ctrl_c_leaves_the_best_result(self) -> None:
        def interrupt() -> None:
            # Only the run can have used this much of the processor, and it has no callback to give up the GIL in.
            start = time.process_time()
            while time.process_time() < start + 0.5:
                time.sleep(0.02)
            os.kill(os.getpid(), signal.SIGINT)

        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        threading.Thread(target=interrupt).start()
        with self.assertRaises(KeyboardInterrupt) as raised:
            tollway.route(CHIP, output="best.sol", **ENDLESS)
        summary = raised.exception.result.summary
        self.assertLess(summary["seconds"], 30)
        self.assertIn("interrupted: this is the best result so far", summary["warnings"])
        self.assertEqual(tollway.check(CHIP, "best.sol").summary["cost"], summary["cost"])

    def test_runs_side_by_side_give_what_each_gives_alone(self) -> None:
        design = tollway.read(GRAPH)

        def routes(seed: int) -> object:
            return tollway.route(design, seed=seed).routes

        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(routes, range(4))), list(map(routes, range(4))))
